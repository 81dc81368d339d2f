/* An experiment's key `full`: other experiments, whose questions join its own under --full. */
#ifndef HARNESS_EXPERIMENT_EXTENSION_H
#define HARNESS_EXPERIMENT_EXTENSION_H

#include "harness/experiment/experiment.h"
#include "harness/experiment/section.h"

/* Replaces the section's map by one whose variants, comparisons, analyses and claims include those
 * of the files under `full`. What is there already, by name, is not added again. */
bool extension_join(struct section *experiment);

/* Leaves each variant that joined to the apps of the experiments that name it. `own` is the
 * section as it was before the join. */
bool extension_confine(const struct section *own, struct experiment *experiment);

#endif
