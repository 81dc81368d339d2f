/* What a measurement would do. Nothing is built, run or pinned, and no run folder is made. */
#ifndef HARNESS_EXPERIMENT_DRY_RUN_H
#define HARNESS_EXPERIMENT_DRY_RUN_H

#include "harness/experiment/experiment.h"

/* Prints the rows on standard output. The launcher must be running, to check requirements. */
bool dry_run(const struct experiment *experiment, bool smoke, struct error *error);

#endif
