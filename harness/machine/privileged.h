/* Asking the helper that --pin starts under sudo. Only one process may ask at a time. */
#ifndef HARNESS_MACHINE_PRIVILEGED_H
#define HARNESS_MACHINE_PRIVILEGED_H

#include <linux/perf_event.h>
#include <sys/types.h>

#include "harness/base/error.h"

/*
 * These two try with the caller's own rights, and ask the helper, if there is one, when that is
 * denied. They return a close-on-exec descriptor, or -1 with errno set.
 */

/* For reading, under MEMOBENCH_SYSROOT. The helper opens only powercap's energy_uj, and hwmon's
 * energy, power, current and voltage inputs, by their paths under /sys/class. */
int privileged_open(const char *path);

/* The helper opens only events that count and do not sample: on a process of the same user (0 is
 * the caller), or with pid -1 on the power PMU. */
int privileged_perf_open(const struct perf_event_attr *attributes, pid_t pid, int cpu,
                         int group_fd);

bool privileged_start(struct error *error);

/* `cpus` is a list. *frequency_khz is the wish, or zero; it becomes what was read back, or zero if
 * these CPUs have no clock that can be set. */
bool privileged_pin(const char *cpus, long long *frequency_khz, struct error *error);

/* Has the helper restore the machine and end. */
bool privileged_stop(struct error *error);

#endif
