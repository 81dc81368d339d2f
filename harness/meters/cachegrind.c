#include "harness/meters/cachegrind.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/base/files.h"

enum {
    MAX_LINE_BYTES = 4096, /* longer ones name functions, and are passed over */
    MAX_LOG_BYTES = 1 << 20,
};

static const struct {
    const char *name, *key, *columns[4];
} metrics[] = {
    {"instructions", "simulated_instructions", {"Ir"}},
    {"l1-misses", "simulated_l1_misses", {"D1mr", "D1mw"}},
    {"cache-misses", "simulated_cache_misses", {"ILmr", "DLmr", "DLmw"}},
};

enum {
    METRIC_COUNT = sizeof metrics / sizeof *metrics
};

/* The caches are the same everywhere, so that machines agree; valgrind cannot see ARM's at all. */
struct words cachegrind_options(struct pool *pool, const char *folder)
{
    return words_split(pool,
                       pool_printf(pool,
                                   "--tool=cachegrind --cache-sim=yes --trace-children=yes "
                                   "--vgdb=no --I1=32768,8,64 --D1=32768,8,64 --LL=8388608,16,64 "
                                   "--cachegrind-out-file=%s/misses.%%p --log-file=%s/log.%%p",
                                   folder, folder),
                       " ");
}

static bool add_process(struct pool *pool, const char *path, double *totals)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    struct words names = {0}, counts = {0};
    char line[MAX_LINE_BYTES];
    while (fgets(line, sizeof line, file)) {
        if (strncmp(line, "events:", strlen("events:")) == 0)
            names = words_split(pool, line, " \n");
        else if (strncmp(line, "summary:", strlen("summary:")) == 0)
            counts = words_split(pool, line, " \n");
    }
    fclose(file);
    for (size_t i = 0; i < METRIC_COUNT; i++) {
        for (const char *const *column = metrics[i].columns; *column; column++) {
            size_t at = words_find(names, *column);
            if (at >= counts.count || counts.count != names.count)
                return false;
            totals[i] += strtod(counts.items[at], NULL);
        }
    }
    return true;
}

bool cachegrind_read(const char *folder, struct readings *readings, struct error *error)
{
    struct pool pool = {0};
    double totals[METRIC_COUNT] = {0};
    struct words paths = path_glob(&pool, folder, "misses.*");
    bool ok = paths.count > 0;
    for (size_t i = 0; ok && i < paths.count; i++)
        ok = add_process(&pool, paths.items[i], totals);
    for (size_t i = 0; ok && i < METRIC_COUNT; i++)
        readings_add(readings, metrics[i].key, totals[i]);
    pool_free(&pool);
    return ok || fail(error, "cachegrind left no complete summary");
}

const char *cachegrind_complaint(struct pool *pool, const char *folder)
{
    struct words paths = path_glob(pool, folder, "log.*");
    for (size_t i = 0; i < paths.count; i++) {
        const char *log = file_read(pool, paths.items[i], MAX_LOG_BYTES, NULL);
        if (log && (strstr(log, "unhandled instruction") || strstr(log, "Unrecognised instr")))
            return "the program uses an instruction that valgrind cannot run, such as AVX-512's; "
                   "build it without -march=native";
        if (log && (strstr(log, "unhandled dwarf2") || strstr(log, "debuginfo reader")))
            return "valgrind cannot read the program's debug information; build with -gdwarf-4";
    }
    return NULL;
}

void cachegrind_declare(struct run *run)
{
    for (size_t i = 0; i < METRIC_COUNT; i++) {
        size_t at = 0;
        while (at < run->metric_count && strcmp(run->metrics[at].name, metrics[i].name) != 0)
            at++;
        if (at == run->metric_count)
            run_add_metric(run, metrics[i].name, metrics[i].key, "events", "simulated");
    }
}
