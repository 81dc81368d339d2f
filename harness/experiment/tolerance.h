/* A variant's `tolerance`, and the comparison of two outputs number by number (docs/configs.md). */
#ifndef HARNESS_EXPERIMENT_TOLERANCE_H
#define HARNESS_EXPERIMENT_TOLERANCE_H

#include "harness/experiment/line_patterns.h"
#include "harness/results/approximation.h"

bool tolerance_read(const struct section *section, struct tolerance *tolerance);

struct text_span {
    const char *at, *end;
};

/* Gathers the errors of all the parts of an output. Begin with the first two members set. */
struct numeric_comparison {
    struct tolerance tolerance;
    struct line_patterns checksums;

    uint64_t numbers;
    double error_sum, largest_error;
    char worst[256]; /* where the largest error is, and its two numbers */
};

/* False if the two differ in more than finite numbers. The error then says where. */
bool tolerance_compare(struct numeric_comparison *comparison, const char *part_name,
                       struct text_span expected, struct text_span actual, struct error *error);

/* Whether the largest error so far is allowed. `deviation` is set either way. */
bool tolerance_judge(const struct numeric_comparison *comparison, struct deviation *deviation,
                     struct error *error);

#endif
