/* The timed rounds. */
#ifndef HARNESS_EXPERIMENT_ROUNDS_H
#define HARNESS_EXPERIMENT_ROUNDS_H

#include "harness/experiment/measure.h"

/* Appends a sample for each run that has none yet, until the last round or a cancellation. The
 * sides have the same groups, and a group's trials of all sides are shuffled together. It fails
 * only when a run folder cannot be written. */
bool rounds_run(struct measurement *sides, size_t side_count, unsigned rounds, struct error *error);

#endif
