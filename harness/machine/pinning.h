/*
 * Holds the machine still for one measurement: chooses the CPUs, pins their clocks, and watches for
 * what disturbs a sample (docs/machine.md). A process has at most one pinning at a time.
 */
#ifndef HARNESS_MACHINE_PINNING_H
#define HARNESS_MACHINE_PINNING_H

#include <sched.h>
#include <sys/types.h>

#include "harness/base/error.h"
#include "harness/base/pool.h"
#include "harness/results/run.h"

#define FREQUENCY_EXAMPLES "a frequency such as 2GHz or 1800MHz"
#define CPUS_EXAMPLES "a list of CPUs such as 2 or 4-7,12, or all"

struct pin_request {
    bool pin;                /* --pin: start the helper and change the machine */
    long long frequency_khz; /* zero for the highest without turbo */
    const char *cpus;        /* NULL to have them chosen */
    long long threads;
};

bool frequency_parse(const char *text, long long *frequency_khz);
bool pinning_cpus_are_valid(const char *text);

/* Says what it changes and what will be missing. After a failure the machine is as it was. */
bool pinning_begin(const struct pin_request *request, struct error *error);

/* Adds keys to run->machine, and notes such as "clocks not pinned". */
void pinning_describe(struct run *run);

/* Sets OpenMP's placement, in place of any that was inherited. */
void pinning_place_threads(struct pool *pool, struct words *environment);

/* Where timed runs go. NULL outside a pinning. */
const cpu_set_t *pinning_cpus(void);

/* Moves the process that starts the jobs onto those CPUs, or back onto all for a build. It costs a
 * system call only when `confined` changes. */
void pinning_confine(pid_t launcher, bool confined);

/* Waits for a hot machine to cool, or until `cancelled` says so. */
void pinning_before_sample(bool (*cancelled)(void));

enum {
    MAX_PINNING_FLAGS = 6
};

/* Fills `flags` with what disturbed the sample, and returns their number. `clock_khz` is its cycles
 * over the time in which they were counted, or zero. */
size_t pinning_after_sample(double wall_ns, double cpu_ns, double clock_khz, const char **flags);

/* Puts the earlier values back. It does nothing outside a pinning. */
bool pinning_end(struct error *error);

#endif
