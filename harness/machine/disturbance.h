/* What happened to the machine during a sample. */
#ifndef HARNESS_MACHINE_DISTURBANCE_H
#define HARNESS_MACHINE_DISTURBANCE_H

#include "harness/machine/heat.h"
#include "harness/machine/load.h"
#include "harness/machine/placement.h"

enum {
    CLOCK_HISTORY = 15
};

struct disturbances {
    struct gauges throttle_counts, cooling_states, voltage_alarms, limits;
    struct heat heat;
    struct load load;
    bool has_swap;
    long long swapped_pages;
    long long pinned_khz;            /* or zero */
    double first_khz[CLOCK_HISTORY]; /* of the first samples, in rising order */
    size_t first_count;
    int64_t read_ns; /* when the last sample ended */
    bool hot, was_cooling, was_under_voltage;
};

void disturbances_open(struct pool *pool, struct disturbances *watch,
                       const struct placement *placement, long long pinned_khz);

/* As pinning_before_sample and pinning_after_sample. */
void disturbances_before(struct disturbances *watch, bool (*cancelled)(void));
size_t disturbances_after(struct disturbances *watch, double wall_ns, double cpu_ns,
                          double clock_khz, const char **flags);

void disturbances_close(struct disturbances *watch);

#endif
