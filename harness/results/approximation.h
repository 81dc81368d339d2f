/* How far a variant with a tolerance strayed from its baseline: a row's "approximation". */
#ifndef HARNESS_RESULTS_APPROXIMATION_H
#define HARNESS_RESULTS_APPROXIMATION_H

#include "harness/results/json_fault.h"
#include "harness/results/run.h"

/* A number's error is |actual - expected| / max(|expected|, floor). */
struct tolerance {
    bool is_stated;
    double relative; /* the largest error that is allowed */
    double floor;
};

/* Over all the numbers of one run's output. NaN where there is no figure. */
struct deviation {
    double largest, mean;
};

void approximation_declare(struct run_row *row, struct tolerance tolerance);

/* The row keeps the worst of each figure over its runs. Returns whether that changed it. */
bool approximation_record(struct run_row *row, struct deviation deviation);

/* For a row that went wrong in a way that no figure expresses. */
void approximation_forget(struct run_row *row);

/* Both are NaN for a row that must be exact. */
double approximation_tolerance(const struct run_row *row);
struct deviation approximation_deviation(const struct run_row *row);

/* Of one that was read from a file. */
bool approximation_check(const json_t *approximation, struct json_fault *fault);

#endif
