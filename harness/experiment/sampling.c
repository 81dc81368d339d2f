#include "harness/experiment/sampling.h"

#include <stdio.h>
#include <string.h>

#include "harness/base/environment.h"
#include "harness/base/files.h"
#include "harness/base/layout.h"
#include "harness/experiment/counts.h"
#include "harness/experiment/emulator.h"
#include "harness/experiment/loader.h"
#include "harness/model/shares.h"

enum {
    MAX_SAMPLES_BYTES = 16 << 20
};

/* No function has this name. */
static struct words memoizing_nothing(struct pool *pool, const struct trial *trial)
{
    struct words environment = environment_copy(pool, trial->run.environment);
    environment_set(pool, &environment, "MEMO_FUNCTIONS", "0");
    return environment;
}

static double cpu_ns(const json_t *process)
{
    return json_number_value(json_object_get(process, "cpu_ns"));
}

json_t *sampling_read_busiest(struct pool *pool, const char *path)
{
    char *lines = file_read(pool, path, MAX_SAMPLES_BYTES, NULL);
    json_t *busiest = NULL;
    for (char *line; (line = strsep(&lines, "\n"));) {
        json_t *process = json_loads(line, 0, NULL);
        bool is_busier = cpu_ns(process) > cpu_ns(busiest);
        json_decref(is_busier ? busiest : process);
        busiest = is_busier ? process : busiest;
    }
    return busiest;
}

static json_t *take_samples(struct pool *pool, struct workspace *workspace, struct trial *trial)
{
    const char *sampler = pool_keep(pool, layout_path("lib/memobench/sampler.so"));
    const char *path = workspace_new_path(workspace, "samples");
    struct words environment = memoizing_nothing(pool, trial), libraries = {0};
    environment_set(pool, &environment, "MEMO_SAMPLES", path);
    struct error ignored;
    bool ok = path_exists(sampler) &&
              loader_add_libraries(workspace, sampler, trial->run.folder, &environment, &libraries,
                                   &ignored) &&
              trial_repeat(workspace, trial, environment);
    json_t *samples = ok ? sampling_read_busiest(pool, path) : NULL;
    remove(path);
    return samples;
}

/* A unit that hits spares the calls within it, so the counting run has too few of those. */
static json_t *count_plain_calls(struct pool *pool, struct workspace *workspace,
                                 struct trial *trial)
{
    const char *path = workspace_new_path(workspace, "plain-calls");
    struct words environment = memoizing_nothing(pool, trial);
    environment_set(pool, &environment, COUNTS_VARIABLE, path);
    json_t *plain = NULL;
    struct error ignored;
    if (trial_repeat(workspace, trial, environment))
        counts_read(path, &plain, &ignored);
    remove(path);
    return plain;
}

/* A modelled variant's counting run is its profile too. */
static json_t *profiles_of(json_t *functions)
{
    json_t *profiles = json_object(), *counts;
    const char *name;
    json_object_foreach(functions, name, counts)
    {
        json_t *profile = json_object_get(counts, "profile");
        json_object_set(profiles, name, profile ? profile : counts);
    }
    return profiles;
}

static bool is_preloaded(json_t *profiles)
{
    const char *name;
    json_t *profile;
    bool found = false;
    json_object_foreach(profiles, name, profile)
    {
        if (json_object_get(profile, "mechanism_pass") ||
            json_object_get(profile, "mechanism_header"))
            return false;
        found |= json_object_get(profile, "mechanism_preload") != NULL;
    }
    return found;
}

json_t *sampling_find_shares(struct workspace *workspace, struct trial *trial)
{
    if (emulator_prefix() || !trial->baseline || !counts_can_be_profiled(trial->row))
        return json_object();
    struct pool pool = {0};
    json_t *profiles = profiles_of(trial->row->functions), *plain = NULL;
    bool preloaded = is_preloaded(profiles);
    json_t *samples = take_samples(&pool, workspace, preloaded ? trial->baseline : trial);
    if (samples)
        plain = preloaded ? json_incref(trial->row->functions)
                          : count_plain_calls(&pool, workspace, trial);
    json_t *shares = shares_of_calls(samples, plain, profiles);
    json_decref(plain);
    json_decref(samples);
    json_decref(profiles);
    pool_free(&pool);
    return shares;
}
