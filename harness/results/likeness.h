/* Whether the samples of two runs may stand in one. Each error names the first difference. */
#ifndef HARNESS_RESULTS_LIKENESS_H
#define HARNESS_RESULTS_LIKENESS_H

#include "harness/base/error.h"
#include "harness/results/run.h"

/* Their shard's number and the paths of their checkouts may differ. */
bool likeness_of_experiments(const struct run *one, const struct run *other, struct error *error);

/* The kind of machine, its settings, and the toolchain. */
bool likeness_of_machines(const struct run *one, const struct run *other, struct error *error);

#endif
