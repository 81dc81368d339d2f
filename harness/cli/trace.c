/* memobench trace: records a command's calls, or converts between a trace and CSV. */
#include "harness/base/alloc.h"
#include "harness/base/layout.h"
#include "harness/cli/command.h"
#include "harness/cli/message.h"
#include "impls/trace/arguments.h"
#include "impls/trace/program.h"
#include "impls/trace/reader.h"
#include "impls/trace/writer.h"

#include <errno.h>
#include <getopt.h>
#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* An older file of that name stays as it is until keep_output. */
struct output {
    const char *path;
    char *draft; /* NULL once kept, and for a pipe or a device */
    char *target;
    FILE *file;
    struct trace_writer *writer;
};

static bool output_fails(const struct output *output, const char *cause, struct trace_error *error)
{
    return trace_fail(error, "%s: %s", output->path, cause);
}

static bool is_csv(const char *path)
{
    const char *extension = strrchr(path, '.');
    return strcmp(path, "-") == 0 || (extension && strcasecmp(extension, ".csv") == 0);
}

static bool open_output(struct output *output, uint32_t argument_columns, struct trace_error *error)
{
    struct stat status;
    if (strcmp(output->path, "-") == 0) {
        output->file = stdout;
    } else if (stat(output->path, &status) == 0 &&
               (!S_ISREG(status.st_mode) || access(output->path, W_OK) != 0)) {
        output->file = fopen(output->path, "we");
    } else {
        output->target = realpath(output->path, NULL) ?: alloc_printf("%s", output->path);
        output->draft = alloc_printf("%s.%d.part", output->target, (int)getpid());
        output->file = fopen(output->draft, "wxe");
    }
    if (!output->file)
        return output_fails(output, strerror(errno), error);
    output->writer = is_csv(output->path) ? trace_create_csv(output->file, argument_columns, error)
                                          : trace_create(output->file, error);
    return output->writer || output_fails(output, error->message, error);
}

static bool keep_output(struct output *output, struct trace_error *error)
{
    if (output->draft && rename(output->draft, output->target) != 0)
        return output_fails(output, strerror(errno), error);
    free(output->draft);
    output->draft = NULL;
    return true;
}

static void close_output(struct output *output)
{
    trace_free_writer(output->writer);
    if (output->file && output->draft)
        unlink(output->draft);
    if (output->file)
        fclose(output->file);
    free(output->draft);
    free(output->target);
}

static void print_totals(struct trace_totals totals, const char *path)
{
    message_print("trace", "%" PRIu64 " calls from %u process%s in %s", totals.calls,
                  totals.processes, totals.processes == 1 ? "" : "es", path);
    if (!totals.calls && !totals.lost_calls)
        message_print("trace", "warning: no call was seen. The program makes none to libm, or they "
                               "are inlined, vectorised or linked statically");
    if (totals.lost_calls)
        message_print("trace",
                      "warning: %" PRIu64 " calls could not be recorded; see the limits "
                      "in docs/traces.md",
                      totals.lost_calls);
    if (totals.live_threads)
        message_print("trace", "warning: a process outlives the command, and its later calls are "
                               "not recorded");
}

static bool write_calls(struct trace_program *program, const char *name, struct output *output,
                        struct trace_error *error)
{
    const struct trace_catalogue *catalogue = trace_recorded_catalogue(program->recording);
    struct trace_batch batch;
    do {
        if (!trace_next_calls(program, &batch, error))
            return false;
        if (!trace_write(output->writer, catalogue, batch, error))
            return output_fails(output, error->message, error);
    } while (batch.count);
    struct trace_totals totals = trace_recorded_totals(program->recording);
    if (!trace_finish(output->writer, totals.lost_calls, error))
        return output_fails(output, error->message, error);
    if (!totals.loads)
        return trace_fail(error,
                          "%s did not load the recorder: it is linked statically, is setuid, or is "
                          "for another architecture",
                          name);
    print_totals(totals, output->path);
    return true;
}

static bool record(char **command, struct output *output, int *status, struct trace_error *error)
{
    struct trace_program program;
    char *recorder = layout_path(TRACE_RECORDER);
    bool started =
        open_output(output, 2, error) && trace_start_program(&program, recorder, command, error);
    free(recorder);
    if (!started)
        return false;
    bool written = keep_output(output, error) && write_calls(&program, command[0], output, error);
    trace_end_program(&program);
    *status = WEXITSTATUS(program.wait_status);
    if (WIFSIGNALED(program.wait_status)) {
        *status = STATUS_SIGNAL_BASE + WTERMSIG(program.wait_status);
        message_print("trace", "%s was ended by a signal: %s", command[0],
                      strsignal(WTERMSIG(program.wait_status)));
    }
    return written;
}

/* The header of CSV comes first, so this reads the input once more, unless it is a pipe. */
static uint32_t most_arguments(const char *path)
{
    struct stat status;
    struct trace_error unused;
    struct trace_reader *reader =
        stat(path, &status) == 0 && S_ISREG(status.st_mode) ? trace_open(path, &unused) : NULL;
    if (!reader)
        return 2;
    for (struct trace_batch batch; trace_read(reader, &batch, &unused) && batch.count;)
        continue;
    const struct trace_catalogue *catalogue = trace_catalogue(reader);
    uint32_t most = 1;
    for (uint32_t i = 0; i < catalogue->function_count; i++) {
        uint32_t count = trace_count_arguments(catalogue->functions[i].arguments);
        most = count > most ? count : most;
    }
    trace_close(reader);
    return most;
}

static bool copy_calls(struct trace_reader *reader, struct output *output,
                       struct trace_error *error)
{
    struct trace_batch batch;
    do {
        if (!trace_read(reader, &batch, error))
            return false;
        if (!trace_write(output->writer, trace_catalogue(reader), batch, error))
            return output_fails(output, error->message, error);
    } while (batch.count);
    if (trace_warning(reader))
        message_print("trace", "warning: %s", trace_warning(reader));
    return trace_finish(output->writer, 0, error) || output_fails(output, error->message, error);
}

static bool convert(const char *path, struct output *output, struct trace_error *error)
{
    struct trace_reader *reader = trace_open(path, error);
    bool converted = reader &&
                     open_output(output, is_csv(output->path) ? most_arguments(path) : 0, error) &&
                     copy_calls(reader, output, error) && keep_output(output, error);
    trace_close(reader);
    return converted;
}

#define SEE_HELP "; see 'memobench trace --help'"

static bool parse(int argc, char **argv, const char **input, struct output *output,
                  struct error *error)
{
    static const struct option options[] = {
        {"out", required_argument, NULL, 'o'}, {"convert", required_argument, NULL, 'c'}, {0}};
    optind = 0;
    for (int option; (option = getopt_long(argc, argv, "+:", options, NULL)) != -1;) {
        if (option == ':' || (option != '?' && (!optarg[0] || strcmp(optarg, "--") == 0)))
            return fail(error, "--out and --convert need a file's name" SEE_HELP);
        if (option == '?')
            return fail_on_option(option, argv, options, error);
        *(option == 'o' ? &output->path : input) = optarg;
    }
    if (!output->path)
        return fail(error, "name the file to write with --out" SEE_HELP);
    if (!*input == (optind == argc))
        return fail(error, "give either a command after --, or --convert FILE" SEE_HELP);
    return true;
}

static int run_trace(int argc, char **argv)
{
    struct error usage;
    struct trace_error error;
    struct output output = {0};
    const char *input = NULL;
    int status = STATUS_OK;
    if (!parse(argc, argv, &input, &output, &usage))
        return message_refuse(argv[0], &usage);
    bool done =
        input ? convert(input, &output, &error) : record(argv + optind, &output, &status, &error);
    close_output(&output);
    if (done)
        return status;
    message_print(argv[0], "%s", error.message);
    return STATUS_CANNOT_RUN;
}

const struct command trace_command = {
    .name = "trace",
    .summary = "record a program's calls, for replay",
    .help = "usage: memobench trace --out FILE -- COMMAND...\n"
            "       memobench trace --out FILE --convert INPUT\n"
            "\n"
            "Records the calls that a command and its children make to libm, and to the functions\n"
            "that memo.h or memo-cc memoize in them. Nothing is memoized meanwhile.\n"
            "\n"
            "  --out FILE       the trace to write; CSV if the name ends in .csv, or is -\n"
            "  --convert INPUT  take the calls from a trace or CSV file (docs/traces.md)\n"
            "\n"
            "exit status: the command's, or 2 if the calls could not be read or written\n"
            "\n"
            "example: memobench trace --out solver.trace -- ./solver grid.txt\n",
    .run = run_trace,
};
