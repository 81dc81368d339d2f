/* What became of each row between two runs (docs/gate.md). */
#ifndef HARNESS_COMPARE_CHANGE_H
#define HARNESS_COMPARE_CHANGE_H

#include "harness/compare/accepted.h"
#include "harness/compare/compare.h"
#include "harness/results/results.h"
#include "harness/results/statistics.h"

/* The gravest first. */
enum outcome {
    OUTCOME_WRONG,
    OUTCOME_FAILED,
    OUTCOME_REGRESSION,
    OUTCOME_VANISHED,
    OUTCOME_NO_DATA,
    OUTCOME_ACCEPTED_LOSS,
    OUTCOME_ACCEPTED_REMOVAL,
    OUTCOME_STILL_BROKEN,
    OUTCOME_OVER_BUDGET,
    OUTCOME_IMPRECISE,
    OUTCOME_NOT_MEASURED,
    OUTCOME_NEW,
    OUTCOME_IMPROVED,
    OUTCOME_OK,
    OUTCOME_IDENTICAL,
    OUTCOME_COUNT,
};

/* A figure that does not exist is NaN. */
struct change {
    const char *name; /* app/input/variant */
    enum outcome outcome;
    const char *detail; /* or NULL */
    double old_speedup, new_speedup;
    struct estimate ratio; /* new speedup / old; the bounds hold for all rows at once */
    double baseline_time, variant_time; /* new / old; they explain, and decide nothing */
};

struct changes {
    struct change *rows;
    size_t count;
    size_t comparable; /* with a speedup in both runs, or lacking one only for the budget */
    size_t judged;     /* those of them that are precise enough to show a loss of 10% */
    size_t measured_in_old, measured_in_new;
    size_t by_outcome[OUTCOME_COUNT];
};

/* Marks the entries of `accepted` that it needed. The result lies in the pool. */
struct changes changes_between(struct pool *pool, const struct results *old_results,
                               const struct results *new_results,
                               const struct compare_request *request,
                               const struct accepted *accepted);

const char *outcome_name(enum outcome outcome);

/* The exit status that a row with this outcome asks for. */
int outcome_status(enum outcome outcome);

#endif
