#include "harness/experiment/metering.h"

#include <math.h>
#include <string.h>

#include "harness/experiment/launcher.h"
#include "harness/experiment/likwid.h"
#include "harness/experiment/progress.h"
#include "harness/experiment/simulation.h"
#include "harness/machine/privileged.h"
#include "harness/meters/access.h"
#include "harness/results/json_text.h"

/* Measurements that run together share one set of meters. */
static struct {
    struct pool pool;
    struct meter_setup setup; /* its run holds only what the meters declared */
    size_t users;
    size_t runs, *values; /* how many runs were measured, and how many gave each metric */
} shared;

static void open_shared(const struct meter_choice *choice, const cpu_set_t *cpus,
                        const struct workspace *workspace)
{
    struct meter_setup *setup = &shared.setup;
    *setup = (struct meter_setup){
        .pool = &shared.pool, .choice = choice, .parent = launcher_pid(), .run = run_new("meters")};
    if (cpus)
        setup->cpus = *cpus;
    else
        sched_getaffinity(setup->parent, sizeof setup->cpus, &setup->cpus);
    meter_access = (struct meter_access){privileged_open, privileged_perf_open};
    meters_open(setup);
    if (meter_chosen(choice, METER_LIKWID))
        likwid_open(setup, workspace->folder);
    shared.values = pool_zeroed(&shared.pool, setup->run->metric_count, sizeof *shared.values);
    for (size_t i = 0; i < setup->findings.count; i++) {
        const struct meter_finding *finding = &setup->findings.items[i];
        if (!finding->available)
            progress_say("%s: not available: %s; %s", finding->subject, finding->detail,
                         finding->remedy);
    }
}

void metering_open(const struct meter_choice *choice, const cpu_set_t *cpus,
                   struct workspace *workspace, struct run *run)
{
    if (run->emulator)
        return;
    if (shared.users++ == 0)
        open_shared(choice, cpus, workspace);
    const struct meter_setup *setup = &shared.setup;
    for (size_t i = 0; i < setup->run->metric_count; i++) {
        const struct run_metric *metric = &setup->run->metrics[i];
        run_add_metric(run, metric->name, metric->key, metric->unit, metric->basis);
    }
    json_object_update(run->machine, setup->run->machine);
    for (size_t i = 0; i < setup->findings.count; i++) {
        const struct meter_finding *finding = &setup->findings.items[i];
        if (finding->available)
            json_set_text(run->meters, finding->subject, finding->detail);
        else
            run_add_note(run, finding->subject, finding->detail, finding->remedy);
    }
}

void metering_simulate(struct plan *plan, int64_t allowance_ns)
{
    const struct meter_setup *setup = &shared.setup;
    if (shared.users == 0 || !meter_chosen(setup->choice, METER_CACHEGRIND))
        return;
    for (size_t i = 0; i < setup->run->metric_count; i++)
        if (strcmp(setup->run->metrics[i].key, METRIC_KEY_CACHE_MISSES) == 0)
            return;
    simulation_run(plan, allowance_ns);
}

void metering_tally(const struct readings *readings)
{
    if (shared.users == 0)
        return;
    shared.runs++;
    for (size_t i = 0; i < shared.setup.run->metric_count; i++)
        shared.values[i] += !isnan(readings_find(readings, shared.setup.run->metrics[i].key));
}

double metering_clock_khz(const struct readings *readings)
{
    double khz = readings_find(readings, METRIC_KEY_CYCLES) * 1e6 /
                 readings_find(readings, METRIC_KEY_CPU_TIME);
    return meters_count_kernel() && isfinite(khz) ? khz : 0;
}

static void note_missing_values(struct run *run)
{
    for (size_t i = 0; i < shared.setup.run->metric_count; i++) {
        const struct run_metric *metric = &shared.setup.run->metrics[i];
        bool is_energy = strcmp(metric->unit, "uJ") == 0;
        if (shared.values[i] == shared.runs || strcmp(metric->key, METRIC_KEY_CPU_TIME) == 0 ||
            strcmp(metric->key, METRIC_KEY_PEAK_MEMORY) == 0)
            continue;
        run_add_note(run, metric->name,
                     pool_printf(&shared.pool, "no value in %zu of %zu runs: %s",
                                 shared.runs - shared.values[i], shared.runs,
                                 is_energy ? "the sensor stood still, went back, or fell silent"
                                           : "the counter never ran, or its tool failed"),
                     is_energy ? "use longer runs, or name another source under 'meters'"
                               : "use longer runs or fewer events, and stop other profilers");
    }
}

void metering_close(struct run *run)
{
    if (shared.users == 0)
        return;
    note_missing_values(run);
    if (--shared.users > 0)
        return;
    likwid_close();
    meters_close();
    run_free(shared.setup.run);
    pool_free(&shared.pool);
    memset(&shared, 0, sizeof shared);
}
