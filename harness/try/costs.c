#include "harness/try/costs.h"

#include <math.h>

#include "harness/model/shares.h"
#include "harness/try/figures.h"
#include "harness/try/hit_price.h"

/* Counts differ a little between the runs of many programs. */
static const double fewest_counted = 0.95;

static void set_fraction(json_t *figures, const char *key, double fraction)
{
    if (isfinite(fraction))
        json_object_set_new(figures, key, json_real(fraction));
}

static double call_ns(const json_t *profile, const char *name)
{
    const json_t *timed = json_object_get(profile, name);
    return try_figure(timed, "timed_ns") / try_figure(timed, "timed_calls");
}

void try_add_hits(struct try_runner *runner, json_t *counts, struct try_findings *findings)
{
    const char *name;
    json_t *figures;
    bool uncounted = false;
    json_object_foreach(findings->functions, name, figures)
    {
        const json_t *own = json_object_get(counts, name);
        double calls = try_figure(own, "calls"), hits = try_figure(own, "hits");
        if (!(calls >= fewest_counted * try_figure(figures, "calls"))) {
            uncounted = true;
            continue;
        }
        if (findings->recorded || findings->modelled)
            try_add_count(findings->functions, name, "hits", hits);
        set_fraction(figures, "hit_rate", hits / calls);
    }
    if (uncounted)
        words_add(&runner->pool, &findings->notes,
                  "Some hits could not be counted: a process that ends by _exit or a signal, as "
                  "workers often do, reports none. Its calls are counted, and the times hold.");
}

static json_t *busiest(const json_t *processes)
{
    json_t *found = json_array_get(processes, 0);
    for (size_t i = 1; i < json_array_size(processes); i++)
        if (try_figure(json_array_get(processes, i), "cpu_ns") > try_figure(found, "cpu_ns"))
            found = json_array_get(processes, i);
    return found;
}

void try_find_shares(struct try_runner *runner, struct words memoized, double plain_cpu_ns,
                     struct try_findings *findings)
{
    const char *profile_path = try_scratch_path(runner, "profile");
    const char *samples_path = try_scratch_path(runner, "samples");
    struct words profiled = try_setting(runner, memoized, "MEMO_PROFILE", "1");
    struct words sampled = try_preloading(runner, "lib/memobench/sampler.so");
    struct try_run run;
    if (!try_run(runner, try_setting(runner, profiled, "MEMO_STATS", profile_path),
                 try_left_ns(runner) / 4, &run))
        return;
    bool has_samples = try_run(runner, try_setting(runner, sampled, "MEMO_SAMPLES", samples_path),
                               try_left_ns(runner) / 4, &run);
    json_t *profile = try_read_counts(profile_path), *processes = try_read_lines(samples_path);
    const json_t *samples = busiest(processes);
    /* One process's samples speak for the command only if it does nearly all the work. */
    if (!has_samples ||
        !(try_figure(samples, "cpu_ns") > 0.9 * (double)run.outcome.observation.cpu_ns))
        samples = NULL;
    json_t *shares = shares_of_calls(samples, findings->functions, profile), *figures;
    const char *name;
    json_object_foreach(findings->functions, name, figures)
    {
        double share = try_figure(shares, name);
        if (isnan(share))
            share = call_ns(profile, name) / plain_cpu_ns;
        set_fraction(figures, "share", share * try_figure(figures, "calls"));
    }
    try_fit_shares(findings->functions);
    json_decref(shares);
    json_decref(processes);
    json_decref(profile);
}

void try_model(struct try_runner *runner, json_t *profile, const struct try_run *run,
               struct try_findings *findings)
{
    const char *name;
    json_t *counts;
    double saved_ns = 0, hit_ns = try_price_hit_ns();
    json_object_foreach(profile, name, counts)
    {
        double calls = try_figure(counts, "calls"), hits = try_figure(counts, "hits");
        double distinct = try_figure(counts, "distinct");
        try_add_count(findings->functions, name, "calls", calls);
        try_add_count(findings->functions, name, "distinct", distinct > calls ? calls : distinct);
        if (isfinite(call_ns(profile, name)))
            saved_ns +=
                hits * call_ns(profile, name) - (hits + try_figure(counts, "misses")) * hit_ns;
    }
    findings->modelled = true;
    try_add_hits(runner, profile, findings);
    double run_ns = fmax((double)run->wall_ns, (double)run->outcome.observation.cpu_ns);
    json_object_foreach(findings->functions, name, counts)
    {
        set_fraction(counts, "share",
                     try_figure(counts, "calls") * call_ns(profile, name) / (run_ns + saved_ns));
    }
    try_fit_shares(findings->functions);
    if (json_object_size(profile) && run_ns + saved_ns > 0)
        findings->ratio.median = (run_ns + saved_ns) / run_ns;
}
