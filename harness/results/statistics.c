#include "harness/results/statistics.h"

#include <math.h>
#include <stdlib.h>

static const double each_tail = 0.025;
static const double same_from = 0.98, same_to = 1.02;

/*
 * The number of values below the true median is Binomial(n, 1/2), whatever their distribution.
 * The k-th smallest lies above the median when fewer than k are below it, so k is the largest
 * with P(X < k) <= 2.5%. The terms are kept as logarithms because 2^-n underflows.
 */
size_t interval_rank(size_t count)
{
    double log_term = -(double)count * M_LN2;
    double tail = exp(log_term);
    size_t rank = 0;
    while (tail <= each_tail) {
        log_term += log((double)(count - rank) / (double)(rank + 1));
        tail += exp(log_term);
        rank++;
    }
    return rank;
}

static int ascending(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

struct estimate estimate_median(double *values, size_t count)
{
    struct estimate estimate = {NAN, NAN, NAN};
    if (count == 0)
        return estimate;
    qsort(values, count, sizeof *values, ascending);
    estimate.median = values[(count - 1) / 2] / 2 + values[count / 2] / 2;
    size_t rank = interval_rank(count);
    if (rank > 0) {
        estimate.low = values[rank - 1];
        estimate.high = values[count - rank];
    }
    return estimate;
}

enum verdict verdict_of_ratio(struct estimate ratio)
{
    if (isnan(ratio.low) || isnan(ratio.high))
        return VERDICT_NONE;
    if (ratio.low >= same_from && ratio.high <= same_to)
        return VERDICT_SAME;
    if (ratio.low > 1)
        return VERDICT_BETTER;
    return ratio.high < 1 ? VERDICT_WORSE : VERDICT_UNCLEAR;
}

const char *verdict_name(enum verdict verdict)
{
    static const char *const names[] = {
        [VERDICT_NONE] = "",         [VERDICT_BETTER] = "better",   [VERDICT_WORSE] = "worse",
        [VERDICT_SAME] = "same",     [VERDICT_UNCLEAR] = "unclear", [VERDICT_WRONG] = "wrong",
        [VERDICT_FAILED] = "failed", [VERDICT_SKIPPED] = "skipped",
    };
    return names[verdict];
}
