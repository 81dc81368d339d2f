/* A row's binary_hash: all that decides which code a trial runs (docs/formats.md). */
#ifndef HARNESS_EXPERIMENT_FINGERPRINT_H
#define HARNESS_EXPERIMENT_FINGERPRINT_H

#include "harness/experiment/trial.h"

/* Of a trial that is set up, and runs the file `program`. The caller frees it. */
char *fingerprint_of(struct workspace *workspace, const struct trial *trial, const char *program);

#endif
