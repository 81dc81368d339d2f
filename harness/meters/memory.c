/* The peak resident size. launcher.h says how the harness's own size is kept out of it. */
#include "harness/meters/meter.h"

#include "harness/results/run.h"

static void add_peak(const struct observation *observation, struct readings *readings)
{
    if (observation->peak_memory_bytes > 0)
        readings_add(readings, METRIC_KEY_PEAK_MEMORY, (double)observation->peak_memory_bytes);
}

const struct meter memory_meter = {
    .name = "memory",
    .stop = add_peak,
};
