/* One row as one of the two runs has it. */
#ifndef HARNESS_COMPARE_SIDE_H
#define HARNESS_COMPARE_SIDE_H

#include "harness/base/pool.h"
#include "harness/compare/shift.h"
#include "harness/results/standing.h"

struct side {
    const struct run_row *row, *baseline; /* `row` is NULL if the run lacks it */
    enum result_status status;            /* skipped if the run lacks it */
    const char *reason;
    const char *basis;
    struct sorted_values log_speedups; /* one for each pair; there may be none */
    bool has_samples, has_zero_time;
    double speedup, baseline_ns, variant_ns; /* medians, or NaN */
    double baseline_spread; /* its slow times over its fast ones, less 3% at each end; or 0 */
};

/* `like` may be a row of the other run. */
struct side side_of(struct pool *pool, const struct results *results,
                    const struct standing *standings, const struct run_row *like);

bool side_missed_budget(const struct side *side);

/* Whether the variant and its baseline are both known to be the same in the two runs. */
bool sides_are_identical(const struct side *one, const struct side *other);

#endif
