/* memobench replay: what strategies would do with the calls of a trace. */
#include "harness/base/alloc.h"
#include "harness/base/files.h"
#include "harness/cli/command.h"
#include "harness/cli/message.h"
#include "harness/replay/replay_json.h"
#include "harness/replay/setups.h"
#include "harness/results/output_file.h"
#include "harness/results/page.h"
#include "harness/results/text_table.h"

#include <getopt.h>
#include <inttypes.h>
#include <stdlib.h>

#define JSON_FORM (JSON_COMPACT | JSON_REAL_PRECISION(4))

struct request {
    struct setups_request setups;
    const char *out;
    bool json, sites, every_size;
};

static bool parse(struct pool *pool, int argc, char **argv, struct request *request,
                  struct replay *replay, struct error *error)
{
    static const struct option options[] = {
        {"strategy", required_argument, NULL, 's'},
        {"entries", required_argument, NULL, 'e'},
        {"bytes", required_argument, NULL, 'b'},
        {"option", required_argument, NULL, 'p'},
        {"max-bytes", required_argument, NULL, 'm'},
        {"call-ns", required_argument, NULL, 'c'},
        {"out", required_argument, NULL, 'o'},
        {"json", no_argument, NULL, 'j'},
        {"sites", no_argument, NULL, 'i'},
        {"limits", no_argument, NULL, 'l'},
        {"no-limits", no_argument, NULL, 'n'},
        {"every-size", no_argument, NULL, 'v'},
        {0},
    };
    optind = 0;
    for (int option; (option = getopt_long(argc, argv, ":", options, NULL)) != -1;) {
        switch (option) {
        case 's':
            words_add(pool, &request->setups.strategies, optarg);
            break;
        case 'e':
            words_add(pool, &request->setups.entries, optarg);
            break;
        case 'b':
            words_add(pool, &request->setups.bytes, optarg);
            break;
        case 'p':
            words_add(pool, &request->setups.options, optarg);
            break;
        case 'm':
            request->setups.max_bytes = optarg;
            break;
        case 'c':
            request->setups.call_ns = optarg;
            break;
        case 'o':
            request->out = optarg;
            break;
        case 'j':
            request->json = true;
            break;
        case 'i':
            request->sites = true;
            break;
        case 'l':
        case 'n':
            replay->limits = option == 'l' ? REPLAY_LIMITS_ALWAYS : REPLAY_LIMITS_NEVER;
            break;
        case 'v':
            request->every_size = true;
            break;
        default:
            return fail_on_option(option, argv, options, error);
        }
    }
    if (argc - optind != 1)
        return fail(error, "name one trace or CSV file; see 'memobench replay --help'");
    replay->path = argv[optind];
    if ((request->out || request->every_size) && replay->limits == REPLAY_LIMITS_IF_SHORT)
        replay->limits = REPLAY_LIMITS_ALWAYS;
    if (request->out && path_exists(path_join(pool, request->out, "run.json")))
        return fail(error, "--out %s holds a run, whose own report would be lost", request->out);
    return true;
}

static bool write_folder(struct pool *pool, const json_t *document, const char *out,
                         struct error *error)
{
    struct output_file file;
    if (!folder_make(out, error) || !output_file_open(&file, out, "replay.json", error))
        return false;
    json_dumpf(document, file.stream, JSON_FORM);
    fputc('\n', file.stream);
    if (!output_file_commit(&file, error))
        return false;
    const char *python = pool_keep(pool, page_find_python());
    if (!python)
        return fail(error,
                    "%s/replay.json is written, but the page needs Python with matplotlib "
                    "and Jinja2",
                    out);
    return page_draw_with(python, "report.draw_replay", document, out, error);
}

static void warn_of_small_budgets(const struct replay *replay)
{
    for (size_t i = 0; i < replay->run_count; i++)
        for (size_t function = 0; function < replay->catalogue->function_count; function++) {
            const struct replay_run *run = &replay->runs[i];
            if (replay_run_entries(run, &replay->catalogue->functions[function]) >=
                run->setup.entries)
                continue;
            message_print("replay",
                          "%" PRIu64 " entries do not fit in %" PRIu64
                          " bytes, so tables are smaller; raise --max-bytes",
                          run->setup.entries, run->setup.max_bytes);
            return;
        }
}

/* A table that was refused memory looks like a poor strategy, unless this is said. */
static void warn_of_empty_tables(const json_t *document)
{
    size_t index;
    json_t *run;
    json_array_foreach(json_object_get(document, "runs"), index, run)
    {
        if (json_integer_value(json_object_get(run, "bytes")) &&
            json_integer_value(json_object_get(run, "evictions")) &&
            !json_integer_value(json_object_get(run, "held")) &&
            !json_integer_value(json_object_get(run, "hits")))
            message_print("replay", "run %zu, of %s, kept nothing; it may need more memory",
                          index + 1, json_string_value(json_object_get(run, "strategy")));
    }
}

static bool play_and_show(struct pool *pool, const struct request *request, struct replay *replay,
                          struct error *error)
{
    enum replay_limits wanted = replay->limits;
    struct trace_error trace_error;
    if (!replay_trace(replay, &trace_error))
        return fail(error, "%s", trace_error.message);
    json_t *document = replay_to_json(replay, request->every_size);
    if (request->json) {
        json_dumpf(document, stdout, JSON_FORM);
        putchar('\n');
    } else {
        replay_print_table(stdout, document, request->sites);
    }
    bool ok = (fflush(stdout) == 0 && !ferror(stdout)) ||
              fail(error, "cannot write to standard output: %s", strerror(errno));
    if (trace_warning(replay->reader))
        message_print("replay", "%s", trace_warning(replay->reader));
    if (replay->limits != wanted)
        message_print("replay", "cold misses, the optimum and reuse are left out of so long a "
                                "trace; --limits adds them, and takes memory for each call");
    warn_of_small_budgets(replay);
    warn_of_empty_tables(document);
    ok = ok && (!request->out || write_folder(pool, document, request->out, error));
    if (ok && request->out && !request->json)
        text_print_line(stdout, alloc_printf("The charts are in %s/report.html", request->out));
    json_decref(document);
    return ok;
}

static int run_replay(int argc, char **argv)
{
    struct error error;
    struct pool pool = {0};
    struct request request = {.setups = {.max_bytes = "128M", .call_ns = "50"}};
    struct replay replay = {0};
    bool ok = parse(&pool, argc, argv, &request, &replay, &error) &&
              setups_make(&pool, &request.setups, &replay, &error) &&
              play_and_show(&pool, &request, &replay, &error);
    if (!ok)
        message_print("replay", "%s", error.message);
    replay_free(&replay);
    pool_free(&pool);
    return ok ? STATUS_OK : replay.wrong ? STATUS_FAULT_FOUND : STATUS_CANNOT_RUN;
}

const struct command replay_command = {
    .name = "replay",
    .summary = "run strategies over the calls of a trace, beside the best that a table could do",
    .help =
        "usage: memobench replay --strategy NAME[,NAME...] [OPTION...] FILE\n"
        "\n"
        "Runs every strategy at every size over a trace, or over CSV rows function,arg[,arg].\n"
        "\n"
        "  --strategy LIST  names, or 'all'; NAME:KEY=VALUE gives one its own option\n"
        "  --entries LIST   sizes of each table, as 256,64K (default: the strategy's own)\n"
        "  --bytes LIST     sizes as the memory of each table, as 64K,1M\n"
        "  --option LIST    KEY=VALUE, as in MEMO_OPTIONS, for each strategy that has it\n"
        "  --sites          a row for each call site\n"
        "  --json           all counts and curves as JSON (docs/replay.md)\n"
        "  --out DIR        write replay.json, and draw report.html; implies --limits\n"
        "  --limits         cold misses, Belady's optimum and reuse distances, even beyond two\n"
        "                   million calls; they take memory for each call\n"
        "  --no-limits      never those\n"
        "  --every-size     every step of the LRU curve in the JSON; implies --limits\n"
        "  --max-bytes N    the memory of one thread's tables (default 128M)\n"
        "  --call-ns N      what a call costs, for a strategy that reads a clock (default 50)\n"
        "\n"
        "exit status: 1 if a strategy hit with a wrong result, 2 for bad usage or input\n"
        "\n"
        "example: memobench replay --strategy direct,lru --entries 256,64K atmi.trace\n",
    .run = run_replay,
};
