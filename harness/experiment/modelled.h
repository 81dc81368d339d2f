/*
 * A variant with a `model` is never timed. Its counting run is the only one; the model says from
 * the counts how much time the variant would save, and each round takes that from its baseline.
 */
#ifndef HARNESS_EXPERIMENT_MODELLED_H
#define HARNESS_EXPERIMENT_MODELLED_H

#include "harness/experiment/trial.h"

/* Runs the command and sets the trial's saved_ns. If that fails, so does the row. */
void modelled_ask(struct workspace *workspace, struct trial *trial, const char *counts_path);

/* The trial's attempt in a round in which its baseline measured `readings`. Returns false, and
 * marks the row as skipped, if the model would save the whole of that time, or if the calls
 * that it spares were timed at more. */
bool modelled_attempt(struct trial *trial, const struct readings *readings,
                      struct attempt *attempt);

#endif
