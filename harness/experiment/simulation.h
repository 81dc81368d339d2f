/* Which input each row's cache misses are simulated on, and the runs that do it. */
#ifndef HARNESS_EXPERIMENT_SIMULATION_H
#define HARNESS_EXPERIMENT_SIMULATION_H

#include "harness/experiment/plan.h"

/* Leaves the figures in each trial's `simulated`, and their label in its row. No failure here
 * changes a row's status. */
void simulation_run(struct plan *plan, int64_t allowance_ns);

#endif
