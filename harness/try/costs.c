#include "harness/try/costs.h"

#include <math.h>

#include "harness/experiment/counts.h"
#include "harness/experiment/sampling.h"
#include "harness/model/shares.h"
#include "harness/results/json_figure.h"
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
    return json_get_figure(timed, "timed_ns") / json_get_figure(timed, "timed_calls");
}

/* `unknown` says what the user goes without if the file is bad. */
static bool read_counts(struct try_runner *runner, const char *path, json_t **counts,
                        const char *unknown, struct try_findings *findings)
{
    struct error error;
    if (counts_read(path, counts, &error))
        return true;
    words_add(&runner->pool, &findings->notes,
              pool_printf(&runner->pool, "%s are not known: %s.", unknown, error.message));
    return false;
}

static void add_hits(struct try_runner *runner, json_t *counts, struct try_findings *findings)
{
    const char *name;
    json_t *figures;
    bool uncounted = false;
    json_object_foreach(findings->functions, name, figures)
    {
        const json_t *own = json_object_get(counts, name);
        double calls = json_get_figure(own, "calls"), hits = json_get_figure(own, "hits");
        if (!(calls >= fewest_counted * json_get_figure(figures, "calls"))) {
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

void try_read_hits(struct try_runner *runner, const char *path, struct try_findings *findings)
{
    json_t *counts = NULL;
    if (read_counts(runner, path, &counts, "Hits", findings))
        add_hits(runner, counts, findings);
    json_decref(counts);
}

void try_find_shares(struct try_runner *runner, struct words memoized, double plain_cpu_ns,
                     struct try_findings *findings)
{
    const char *profile_path = try_scratch_path(runner, "profile");
    const char *samples_path = try_scratch_path(runner, "samples");
    struct words profiled = try_setting(runner, memoized, "MEMO_PROFILE", "1");
    struct words sampled = try_preloading(runner, "lib/memobench/sampler.so");
    struct try_run run;
    json_t *profile = NULL;
    if (!try_run(runner, try_setting(runner, profiled, COUNTS_VARIABLE, profile_path),
                 try_left_ns(runner) / 4, &run) ||
        !read_counts(runner, profile_path, &profile, "Shares of the time", findings))
        return;
    bool has_samples = try_run(runner, try_setting(runner, sampled, "MEMO_SAMPLES", samples_path),
                               try_left_ns(runner) / 4, &run);
    json_t *busiest = sampling_read_busiest(&runner->pool, samples_path);
    const json_t *samples = busiest;
    /* One process's samples speak for the command only if it does nearly all the work. */
    if (!has_samples ||
        !(json_get_figure(samples, "cpu_ns") > 0.9 * (double)run.outcome.observation.cpu_ns))
        samples = NULL;
    json_t *shares = shares_of_calls(samples, findings->functions, profile), *figures;
    const char *name;
    json_object_foreach(findings->functions, name, figures)
    {
        double share = json_get_figure(shares, name);
        if (isnan(share))
            share = call_ns(profile, name) / plain_cpu_ns;
        set_fraction(figures, "share", share * json_get_figure(figures, "calls"));
    }
    try_fit_shares(findings->functions);
    json_decref(shares);
    json_decref(busiest);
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
        double calls = json_get_figure(counts, "calls"), hits = json_get_figure(counts, "hits");
        double distinct = json_get_figure(counts, "distinct");
        try_add_count(findings->functions, name, "calls", calls);
        try_add_count(findings->functions, name, "distinct", distinct > calls ? calls : distinct);
        if (isfinite(call_ns(profile, name)))
            saved_ns +=
                hits * call_ns(profile, name) - (hits + json_get_figure(counts, "misses")) * hit_ns;
    }
    findings->modelled = true;
    add_hits(runner, profile, findings);
    double run_ns = fmax((double)run->wall_ns, (double)run->outcome.observation.cpu_ns);
    json_object_foreach(findings->functions, name, counts)
    {
        set_fraction(counts, "share",
                     json_get_figure(counts, "calls") * call_ns(profile, name) /
                         (run_ns + saved_ns));
    }
    try_fit_shares(findings->functions);
    if (json_object_size(profile) && run_ns + saved_ns > 0)
        findings->ratio.median = (run_ns + saved_ns) / run_ns;
}
