/* The median, its 95% interval, and the verdict (docs/method.md). A missing figure is NaN. */
#ifndef HARNESS_RESULTS_STATISTICS_H
#define HARNESS_RESULTS_STATISTICS_H

#include <stddef.h>

/* With fewer, not even the whole range holds the median 95% of the time. */
#define FEWEST_PAIRS_FOR_INTERVAL 6

enum verdict {
    VERDICT_NONE,
    VERDICT_BETTER,
    VERDICT_WORSE,
    VERDICT_SAME,
    VERDICT_UNCLEAR,
    VERDICT_WRONG,
    VERDICT_FAILED,
    VERDICT_SKIPPED,
};

struct estimate {
    double median, low, high;
};

/* The interval runs from the k-th smallest value to the k-th largest. 0 when there is none. */
size_t interval_rank(size_t count);

/* Sorts `values`, which may hold infinities but no NaN. */
struct estimate estimate_median(double *values, size_t count);

enum verdict verdict_of_ratio(struct estimate ratio);

/* Empty for VERDICT_NONE. */
const char *verdict_name(enum verdict verdict);

#endif
