/* memobench report: summarises and draws run folders that exist already. */
#include "harness/base/alloc.h"
#include "harness/base/files.h"
#include "harness/cli/command.h"
#include "harness/cli/message.h"
#include "harness/publish/shards.h"
#include "harness/results/calibration.h"

#include <errno.h>
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool holds_run(const char *folder)
{
    char *path = alloc_printf("%s/run.json", folder);
    bool found = access(path, F_OK) == 0;
    free(path);
    return found;
}

static bool is_same_folder(const char *one, const char *other)
{
    char *a = realpath(one, NULL), *b = realpath(other, NULL);
    bool same = a && b && strcmp(a, b) == 0;
    free(a);
    free(b);
    return same;
}

/* A label may hold '=' too, so the one that ends it is the first that a run follows. */
static char *end_of_label(char *argument)
{
    for (char *equals = argument; (equals = strchr(equals, '=')); equals++)
        if (holds_run(equals + 1))
            return equals;
    return strchr(argument, '=');
}

/* A folder whose own name holds '=' is taken as a folder. The argument is split in place. */
static bool parse_source(char *argument, struct publish_source *source, struct error *error)
{
    char *equals = end_of_label(argument);
    source->folder = argument;
    if (equals && !holds_run(argument)) {
        if (equals == argument || !equals[1])
            return fail(error, "'%s': expected LABEL=DIR", argument);
        *equals = '\0';
        source->label = argument;
        source->folder = equals + 1;
    }
    for (size_t end = strlen(source->folder); end > 1 && source->folder[end - 1] == '/'; end--)
        argument[(size_t)(source->folder - argument) + end - 1] = '\0';
    return true;
}

/* A folder without a label goes by its last name, or by its path where that is not enough. */
static bool label_all(struct publish_source *sources, size_t count, struct error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (sources[i].label)
            continue;
        sources[i].label = basename(sources[i].folder);
        for (size_t other = 0; other < count; other++)
            if (other != i && !strcmp(basename(sources[other].folder), basename(sources[i].folder)))
                sources[i].label = sources[i].folder;
    }
    for (size_t i = 0; i < count; i++)
        for (size_t other = 0; other < i; other++)
            if (strcmp(sources[i].label, sources[other].label) == 0)
                return fail(error, "two folders are called '%s'; give each its own LABEL=",
                            sources[i].label);
    return true;
}

/* Of several runs, each copy is numbered in the order of the page. */
static bool copy_calibrations(struct pool *pool, const struct publish_source *sources, size_t count,
                              const char *out, struct error *error)
{
    for (size_t i = 0; i < count; i++) {
        const char *name =
            count > 1 ? pool_printf(pool, "calibration-%zu.json", i + 1) : CALIBRATION_FILE;
        if (!is_same_folder(out, sources[i].folder) &&
            !calibration_copy(sources[i].folder, out, name, error))
            return false;
    }
    return true;
}

static bool merge_and_publish(struct pool *pool, struct publish_source *sources, size_t count,
                              const char *out, const char *merged, struct error *error)
{
    /* A lone shard is merged too, so that the others are named as missing. */
    bool in_place = count == 1 && is_same_folder(out, sources[0].folder);
    if (!in_place && !shards_merge(pool, sources, &count, merged, error))
        return false;
    if (count > 1 && !label_all(sources, count, error))
        return false;
    if (out && holds_run(out) && (count > 1 || !is_same_folder(out, sources[0].folder)))
        return fail(error, "--out %s holds a run, whose own report would be lost", out);
    if (!publish_runs(sources, count, out, NULL, error))
        return false;
    if (!out)
        puts("\nAdd --out DIR for a page that shows these side by side.");
    return !out || copy_calibrations(pool, sources, count, out, error);
}

static bool report(struct publish_source *sources, size_t count, const char *out,
                   struct error *error)
{
    if (count == 0)
        return fail(error, "name a run folder; see 'memobench report --help'");
    if (!out && count == 1)
        out = sources[0].folder;
    struct pool pool = {0};
    const char *parent = getenv("TMPDIR");
    const char *merged = out ? out
                             : mkdtemp(pool_printf(&pool, "%s/memobench-XXXXXX",
                                                   parent && *parent ? parent : "/tmp"));
    bool ok = merged ? merge_and_publish(&pool, sources, count, out, merged, error)
                     : fail(error, "cannot make a temporary folder: %s", strerror(errno));
    if (merged && !out)
        folder_remove(merged);
    pool_free(&pool);
    return ok;
}

static bool parse_options(int argc, char **argv, const char **out, struct error *error)
{
    static const struct option options[] = {{"out", required_argument, NULL, 'o'}, {0}};
    optind = 0;
    for (int option; (option = getopt_long(argc, argv, ":", options, NULL)) != -1;) {
        if (option == ':')
            return fail(error, "--out needs a folder");
        if (option != 'o')
            return fail_on_option(option, argv, options, error);
        *out = optarg;
    }
    return true;
}

static int run_report(int argc, char **argv)
{
    struct error error;
    struct publish_source *sources = alloc_zeroed((size_t)argc, sizeof *sources);
    size_t count = 0;
    const char *out = NULL;
    bool ok = parse_options(argc, argv, &out, &error);
    for (int i = optind; ok && i < argc; i++)
        ok = parse_source(argv[i], &sources[count++], &error);
    ok = ok && report(sources, count, out, &error);
    free(sources);
    return ok ? STATUS_OK : message_refuse(argv[0], &error);
}

const struct command report_command = {
    .name = "report",
    .summary = "summarise and draw saved runs",
    .help = "usage: memobench report [--out DIR] [LABEL=]DIR...\n"
            "\n"
            "Prints the table of each run folder, and writes summary.csv and report.html.\n"
            "One folder is drawn in place. Several are shown side by side and left untouched.\n"
            "Shards with one label, or without labels from one kind of machine, become one run.\n"
            "\n"
            "  --out DIR   write there instead; several folders need it for a page\n"
            "\n"
            "example: memobench report --out both intel=runs/a arm=runs/b\n",
    .run = run_report,
};
