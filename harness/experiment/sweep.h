/* An experiment's `sweep`: a copy of its variants for each combination of values. */
#ifndef HARNESS_EXPERIMENT_SWEEP_H
#define HARNESS_EXPERIMENT_SWEEP_H

#include "harness/experiment/experiment.h"
#include "harness/experiment/section.h"

/* Replaces the experiment's variants and comparisons. Threads and compiler are swept for the
 * baselines too, so that no ratio mixes them with the variant's own effect. */
bool sweep_expand(const struct section *section, struct experiment *experiment);

#endif
