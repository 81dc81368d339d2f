/* How far one sample lies from another: the Mann-Whitney test, read as a bound (docs/gate.md). */
#ifndef HARNESS_COMPARE_SHIFT_H
#define HARNESS_COMPARE_SHIFT_H

#include <stddef.h>

/* Finite values in ascending order; at least one. */
struct sorted_values {
    double *values;
    size_t count;
};

struct shift {
    double estimate;  /* Hodges-Lehmann: the median of all differences, after - before */
    double low, high; /* each errs with a chance of at most `risk`; infinite with too few values */
};

/* Takes time in proportion to the number of values, not of their differences. */
struct shift shift_between(struct sorted_values before, struct sorted_values after, double risk);

#endif
