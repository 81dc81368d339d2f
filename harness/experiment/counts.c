#include "harness/experiment/counts.h"

#include <limits.h>

#include "harness/base/files.h"
#include "harness/results/json_lines.h"

enum {
    COUNTS_VERSION = 1,
    MAX_COUNTS_MIB = 256, /* about a million processes */
};

static bool are_counts(json_t *functions)
{
    const char *name;
    json_t *counts;
    json_object_foreach(functions, name, counts)
    {
        json_t *calls = json_object_get(counts, "calls"), *hits = json_object_get(counts, "hits");
        if (!json_is_integer(calls) || !json_is_integer(hits) || json_integer_value(hits) < 0 ||
            json_integer_value(hits) > json_integer_value(calls))
            return false;
    }
    return json_is_object(functions);
}

static void add_integers(json_t *totals, json_t *counts)
{
    const char *name;
    json_t *count;
    json_object_foreach(counts, name, count)
    {
        json_int_t sum;
        if (!json_is_integer(count))
            continue;
        if (__builtin_add_overflow(json_integer_value(json_object_get(totals, name)),
                                   json_integer_value(count), &sum))
            sum = LLONG_MAX;
        json_object_set_new(totals, name, json_integer(sum));
    }
}

static bool add_process(json_t **sums, const json_t *process, struct error *error)
{
    json_t *functions = json_object_get(process, "functions"), *counts;
    if (json_integer_value(json_object_get(process, "version")) > COUNTS_VERSION)
        return fail(error, "its version needs a newer memobench");
    if (!are_counts(functions))
        return fail(error, "'functions' must give the calls and hits of each");
    if (!*sums)
        *sums = json_object();
    const char *name;
    json_object_foreach(functions, name, counts)
    {
        if (!json_object_get(*sums, name))
            json_object_set_new(*sums, name, json_object());
        add_integers(json_object_get(*sums, name), counts);
    }
    return true;
}

bool counts_read(const char *path, json_t **functions, struct error *error)
{
    struct json_lines lines;
    if (!path_exists(path))
        return true;
    if (!json_lines_open(&lines, path, MAX_COUNTS_MIB, error))
        return fail(error, COUNTS_VARIABLE ": %s", error->message);
    bool ok = true;
    for (json_t *process; ok && (ok = json_lines_next(&lines, &process, error)) && process;)
        ok = add_process(functions, process, error);
    if (!ok) {
        error_set(error, COUNTS_VARIABLE " line %zu: %s", lines.line, error->message);
        json_decref(*functions);
        *functions = NULL;
    }
    json_lines_close(&lines);
    return ok;
}

bool counts_can_be_profiled(const struct run_row *row)
{
    const char *name;
    json_t *counts;
    json_object_foreach(row->functions, name, counts)
    {
        if (json_object_get(counts, "misses"))
            return true;
    }
    return false;
}

void counts_add_profile(const char *path, struct run_row *row)
{
    json_t *profiled = NULL;
    struct error ignored;
    counts_read(path, &profiled, &ignored);
    const char *name;
    json_t *counts;
    json_object_foreach(row->functions, name, counts)
    {
        json_t *profile = json_object_get(profiled, name);
        if (json_object_get(profile, "distinct"))
            json_object_set(counts, "profile", profile);
    }
    json_decref(profiled);
}

void counts_add_shares(json_t *shares, struct run_row *row)
{
    const char *name;
    json_t *share;
    json_object_foreach(shares, name, share)
    {
        json_t *profile = json_object_get(json_object_get(row->functions, name), "profile");
        if (profile)
            json_object_set(profile, "call_share", share);
    }
}
