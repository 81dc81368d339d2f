/* Whether a row's samples may be compared at all: did it run, and was its output right? */
#ifndef HARNESS_RESULTS_STANDING_H
#define HARNESS_RESULTS_STANDING_H

#include "harness/results/results.h"

struct standing {
    enum result_status status;
    char *reason; /* NULL when ok */
};

/* One for each row, by its index. */
struct standing *standings_new(const struct results *results);
void standings_free(struct standing *standings, size_t count);

#endif
