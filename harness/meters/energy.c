/* Energy from the first source that works, so that nothing is counted twice. */
#include "harness/meters/energy.h"

#include <math.h>
#include <poll.h>
#include <string.h>

#include "harness/base/duration.h"

#define MOST_WATTS 2000.0 /* of one counter; it must be read before this could wrap it */

enum {
    FASTEST_TICK_MS = 2,
    SLOWEST_TICK_MS = 1000,
    IDLE_MS = 250,
    MOST_IDLE_MS = 5000,
    FEWEST_UPDATES = 20, /* a run with fewer may be off by more than 5% */
};

static const struct energy_source *const sources[] = {&power_command_source, &powercap_source,
                                                      &power_pmu_source, &hwmon_source};

static const struct energy_source *source;
static struct energy_supply supply;
static const char *metric_names[MAX_ENERGY_METRICS], *metric_keys[MAX_ENERGY_METRICS];
static size_t metric_count;

static struct tally {
    double last, total_uj; /* the total is NAN once it cannot be trusted */
    int64_t last_ns;
} tallies[MAX_CHANNELS];

static void start_tallies(void)
{
    for (size_t i = 0; i < supply.count; i++) {
        const struct channel *channel = &supply.channels[i];
        tallies[i].total_uj = channel->read(channel, &tallies[i].last) ? 0 : NAN;
        tallies[i].last_ns = monotonic_ns();
    }
}

/* A counter that was reset or stepped back looks like one that went most of the way round. */
static double across_wrap_uj(double range_uj, const struct tally *tally, double value,
                             int64_t now_ns)
{
    double step_uj = range_uj - tally->last + value;
    double most_uj = MOST_WATTS * (double)(now_ns - tally->last_ns + NS_PER_SECOND) / 1000;
    return range_uj < tally->last || step_uj > fmax(most_uj, range_uj / 2) ? NAN : step_uj;
}

static bool advance(const struct channel *channel, struct tally *tally)
{
    double value;
    if (!channel->read(channel, &value))
        return false;
    int64_t now_ns = monotonic_ns();
    if (channel->is_power)
        tally->total_uj += (tally->last + value) / 2 * (double)(now_ns - tally->last_ns) / 1e9;
    else if (value >= tally->last)
        tally->total_uj += value - tally->last;
    else
        tally->total_uj += across_wrap_uj(channel->range_uj, tally, value, now_ns);
    tally->last = value;
    tally->last_ns = now_ns;
    return true;
}

/* The next reading makes up for one that fails here. */
static void advance_tallies(void)
{
    for (size_t i = 0; i < supply.count; i++)
        advance(&supply.channels[i], &tallies[i]);
}

static void end_tallies(void)
{
    for (size_t i = 0; i < supply.count; i++)
        if (!advance(&supply.channels[i], &tallies[i]))
            tallies[i].total_uj = NAN;
}

static double total_uj(size_t metric)
{
    double total = 0;
    for (size_t i = 0; i < supply.count; i++)
        if (strcmp(supply.channels[i].metric, metric_names[metric]) == 0)
            total += tallies[i].total_uj;
    return total;
}

static void add_totals(const struct observation *observation, struct readings *readings)
{
    end_tallies();
    for (size_t i = 0; i < metric_count; i++) {
        double total = round(total_uj(i));
        if (total > 0) /* nothing runs on no energy: a sensor that stood still measured nothing */
            readings_add(readings, metric_keys[i], total);
    }
    if (observation->ended_ns - observation->started_ns < FEWEST_UPDATES * supply.update_ns)
        readings_flag(readings, FLAG_TOO_SHORT);
}

static void close_source(void)
{
    for (size_t i = 0; i < supply.count; i++) {
        sensor_close(&supply.channels[i].files[0]);
        sensor_close(&supply.channels[i].files[1]);
    }
    if (source->close)
        source->close();
    memset(&supply, 0, sizeof supply);
}

static int tick_needed_ms(void)
{
    double tick_ms = SLOWEST_TICK_MS;
    for (size_t i = 0; i < supply.count; i++) {
        if (supply.channels[i].is_power)
            tick_ms = fmin(tick_ms, POWER_TICK_MS);
        else if (supply.channels[i].range_uj > 0)
            tick_ms = fmin(tick_ms, supply.channels[i].range_uj / MOST_WATTS / 1000);
    }
    return (int)fmax(tick_ms, FASTEST_TICK_MS);
}

static void declare_metrics(struct meter_setup *setup)
{
    metric_count = 0;
    for (size_t i = 0; i < supply.count; i++) {
        const char *name = supply.channels[i].metric;
        if (words_find((struct words){metric_names, metric_count}, name) < metric_count)
            continue;
        if (metric_count == MAX_ENERGY_METRICS) {
            meter_missing(setup, name, "there are too many sensors", "set 'power-sensors'");
            continue;
        }
        char *key = pool_printf(setup->pool, "%s_uj", name);
        if (key[strlen("energy")] == '-')
            key[strlen("energy")] = '_';
        run_add_metric(setup->run, name, key, "uJ", "measured");
        metric_names[metric_count] = name;
        metric_keys[metric_count++] = key;
    }
}

static void measure_idle(struct meter_setup *setup)
{
    int64_t span_ms = (int64_t)fmin(fmax(IDLE_MS, 4e-6 * (double)supply.update_ns), MOST_IDLE_MS);
    int64_t started_ns = monotonic_ns();
    start_tallies();
    int step_ms = setup->tick_ms < IDLE_MS ? setup->tick_ms : IDLE_MS;
    for (int64_t waited_ms = 0; waited_ms < span_ms; waited_ms += step_ms) {
        poll(NULL, 0, step_ms);
        advance_tallies();
    }
    end_tallies();
    double span_us = (double)(monotonic_ns() - started_ns) / 1000;
    json_t *idle_watts = json_object();
    json_object_set_new(setup->run->machine, "idle_power_watts", idle_watts);
    for (size_t i = 0; i < metric_count; i++) {
        double watts = total_uj(i) / span_us;
        if (watts > 0)
            json_object_set_new(idle_watts, metric_names[i], json_real(round(watts * 1e3) / 1e3));
        const char *idle = watts > 0 ? pool_printf(setup->pool, "%.3g W", watts) : "not available";
        meter_found(setup, metric_names[i],
                    pool_printf(setup->pool, "%s, which sees %s; idle power %s",
                                meter_names[source->name], supply.scope, idle));
    }
}

static bool find_source(struct meter_setup *setup)
{
    const char *reason = NULL, *remedy = NULL;
    bool wanted = false;
    for (size_t i = 0; i < sizeof sources / sizeof(struct energy_source *); i++) {
        /* A user's own meter or sensors are never silently replaced by another source. */
        const struct meter_choice *choice = setup->choice;
        source = sources[i];
        bool by_default = meter_chosen(choice, METER_ENERGY) && !choice->power_command &&
                          choice->power_sensors.count == 0;
        if (!by_default && !meter_chosen(choice, source->name))
            continue;
        wanted = true;
        if (source->find(setup, &supply) && supply.count > 0) {
            setup->tick_ms = tick_needed_ms();
            declare_metrics(setup);
            measure_idle(setup);
            return true;
        }
        remedy = reason ? remedy : supply.remedy;
        reason = reason ? reason : supply.reason;
        close_source();
    }
    if (wanted)
        meter_missing(setup, "energy",
                      reason ? reason : "found no RAPL counter and no power sensor",
                      reason ? remedy
                             : "on x86 hardware: sudo modprobe intel_rapl_msr; elsewhere, attach "
                               "a meter and set 'power-command'");
    return false;
}

const struct meter energy_meter = {
    .name = "energy",
    .probe = find_source,
    .start = start_tallies,
    .tick = advance_tallies,
    .stop = add_totals,
    .close = close_source,
};
