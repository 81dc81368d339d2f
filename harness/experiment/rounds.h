/* The timed rounds. */
#ifndef HARNESS_EXPERIMENT_ROUNDS_H
#define HARNESS_EXPERIMENT_ROUNDS_H

#include "harness/experiment/plan.h"
#include "harness/results/folder.h"

/* Appends a sample for each run, until the last round or a cancellation. It fails only when the
 * run folder cannot be written. */
bool rounds_run(struct plan *plan, unsigned rounds, struct run_folder *folder, struct error *error);

#endif
