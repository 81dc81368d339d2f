/* Wall time from just before the process exists until it is reaped, and user plus system time. */
#include "harness/meters/meter.h"

#include "harness/results/run.h"

static void add_times(const struct observation *observation, struct readings *readings)
{
    readings_add(readings, METRIC_KEY_TIME,
                 (double)(observation->ended_ns - observation->started_ns));
    /* A kernel that counts in ticks may not notice a short run at all. */
    if (observation->cpu_ns > 0)
        readings_add(readings, METRIC_KEY_CPU_TIME, (double)observation->cpu_ns);
}

const struct meter time_meter = {
    .name = "time",
    .stop = add_times,
};
