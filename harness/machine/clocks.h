/* Fixing the clocks of some CPUs, through cpufreq. */
#ifndef HARNESS_MACHINE_CLOCKS_H
#define HARNESS_MACHINE_CLOCKS_H

#include "harness/machine/settings.h"

/* The folders of the policies that govern any of `cpus`. Offline ones are left out. */
struct words clocks_policies(struct pool *pool, const cpu_set_t *cpus);

/* "on" or "off" for this policy, or NULL if the driver has no switch. */
const char *clocks_turbo(struct pool *pool, const char *policy);

/* The caller holds the journal's lock, and replays the journal afterwards, after a failure too.
 * *frequency_khz is as for privileged_pin. */
bool clocks_pin(const cpu_set_t *cpus, long long *frequency_khz, announcer *announce,
                struct error *error);

#endif
