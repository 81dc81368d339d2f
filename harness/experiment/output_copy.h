/* Digests tell that outputs differ. A copy of each tells where. */
#ifndef HARNESS_EXPERIMENT_OUTPUT_COPY_H
#define HARNESS_EXPERIMENT_OUTPUT_COPY_H

#include "harness/experiment/output.h"
#include "harness/experiment/tolerance.h"
#include "harness/experiment/workspace.h"

struct output_copy {
    int exit_status;
    struct words names; /* "standard output", then the files */
    const char *folder; /* holds each part under its index */
};

bool output_copy_make(struct workspace *workspace, const struct output *output,
                      struct output_copy *copy, struct error *error);

/* Such as "standard output, line 3: '0.51', expected '0.50'". */
const char *output_copy_difference(struct pool *pool, const struct output_copy *expected,
                                   const struct output_copy *actual);

/* The same under a tolerance, and NULL within it. `deviation` is NaN unless only numbers differ. */
const char *output_copy_excess(struct pool *pool, const struct output_copy *expected,
                               const struct output_copy *actual,
                               struct numeric_comparison comparison, struct deviation *deviation);

#endif
