#include "harness/meters/meter.h"

#include <string.h>
#include <unistd.h>

#include "harness/base/environment.h"
#include "harness/base/shell.h"

/* They start in this order and stop in the reverse, so energy sees the least of the others. */
static const struct meter *const meters[] = {&memory_meter, &time_meter, &perf_meter,
                                             &energy_meter};

enum {
    METER_COUNT = sizeof meters / sizeof(struct meter *)
};

static bool probed[METER_COUNT];
static int tick_ms;

static bool is_working(size_t meter)
{
    return probed[meter] || !meters[meter]->probe;
}

static void add_finding(struct meter_setup *setup, struct meter_finding finding)
{
    struct meter_findings *findings = &setup->findings;
    struct meter_finding *items = pool_zeroed(setup->pool, findings->count + 1, sizeof *items);
    if (findings->count)
        memcpy(items, findings->items, findings->count * sizeof *items);
    items[findings->count++] = finding;
    findings->items = items;
}

void meter_found(struct meter_setup *setup, const char *subject, const char *source)
{
    add_finding(setup, (struct meter_finding){subject, true, source, NULL});
}

void meter_missing(struct meter_setup *setup, const char *subject, const char *reason,
                   const char *remedy)
{
    add_finding(setup, (struct meter_finding){subject, false, reason, remedy});
}

void meters_open(struct meter_setup *setup)
{
    for (size_t i = 0; i < METER_COUNT; i++)
        probed[i] = meters[i]->probe && meters[i]->probe(setup);
    tick_ms = setup->tick_ms;
}

int meters_start(void)
{
    for (size_t i = 0; i < METER_COUNT; i++)
        if (is_working(i) && meters[i]->start)
            meters[i]->start();
    return tick_ms;
}

void meters_tick(void)
{
    for (size_t i = 0; i < METER_COUNT; i++)
        if (is_working(i) && meters[i]->tick)
            meters[i]->tick();
}

void meters_stop(const struct observation *observation, struct readings *readings)
{
    readings->count = readings->flag_count = 0;
    for (size_t i = METER_COUNT; i-- > 0;)
        if (is_working(i))
            meters[i]->stop(observation, readings);
}

void meters_close(void)
{
    for (size_t i = 0; i < METER_COUNT; i++) {
        if (probed[i] && meters[i]->close)
            meters[i]->close();
        probed[i] = false;
    }
    tick_ms = 0;
}

static void survey_tool(struct meter_setup *setup, const char *subject, const char *program,
                        const char *remedy)
{
    const char *path =
        shell_find_program(setup->pool, program, environment_inherit(setup->pool), ".");
    if (path)
        meter_found(setup, subject, path);
    else
        meter_missing(setup, subject, pool_printf(setup->pool, "%s is not installed", program),
                      remedy);
}

struct meter_findings meters_survey(struct pool *pool)
{
    static const struct meter_choice usual;
    struct meter_setup setup = {
        .pool = pool, .choice = &usual, .parent = getpid(), .run = run_new("survey")};
    CPU_SET(sched_getcpu(), &setup.cpus); /* one kind of core, as in a run */
    meters_open(&setup);
    meters_close();
    run_free(setup.run);
    survey_tool(&setup, "simulated cache misses", "valgrind", "sudo apt-get install valgrind");
    survey_tool(&setup, "likwid (optional)", "likwid-perfctr", "sudo apt-get install likwid");
    return setup.findings;
}
