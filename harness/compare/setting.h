/* Whether two runs were measured in the same setting: a speedup depends on it. */
#ifndef HARNESS_COMPARE_SETTING_H
#define HARNESS_COMPARE_SETTING_H

#include "harness/base/pool.h"
#include "harness/results/run.h"

/* One phrase for each CPU, libm or compiler that differs. */
struct words setting_differences(struct pool *pool, const struct run *old_run,
                                 const struct run *new_run);

#endif
