/* The files of /sys that pinning writes, and the order in which the kernel takes them. */
#ifndef HARNESS_MACHINE_SETTINGS_H
#define HARNESS_MACHINE_SETTINGS_H

#include "harness/base/error.h"
#include "harness/machine/cpu_list.h"

#define NO_TURBO_FILE CPU_FOLDER "/intel_pstate/no_turbo"
#define MAX_PERCENT_FILE CPU_FOLDER "/intel_pstate/max_perf_pct"
#define BOOST_FILE CPU_FOLDER "/cpufreq/boost"

struct settings {
    struct words paths, values;
};

/* Hears of each change before it is made. */
typedef void announcer(const char *line);

void settings_add(struct pool *pool, struct settings *settings, const char *path,
                  const char *value);

/* Whether pinning could have written this. Nothing else is ever written. */
bool setting_is_known(const char *path, const char *value);

/* Writes those that differ, and reads them back. It goes on past a failure, and reports the first.
 * The files of a policy that has gone offline count as failures. */
bool settings_apply(const struct settings *settings, announcer *announce, struct error *error);

#endif
