/* Sets of arguments. Each member is a pure function of its index, so every run sees the same. */
#ifndef IMPLS_PRELOAD_TESTS_ARGUMENTS_H
#define IMPLS_PRELOAD_TESTS_ARGUMENTS_H

#include "impls/preload/tests/functions.h"

typedef struct arguments argument_set(const struct function *function, size_t index);

/* Inside the function's domain and range, and distinct for a million indices. */
argument_set ordinary_arguments;

/* Ordinary, but every fourth is subnormal: flush-to-zero changes those results. */
argument_set sensitive_arguments;

/* Zeros, infinities, NaNs, limits and likely markers of empty slots; all pairs of them for a
 * function of two. The first is all zero bits. */
argument_set special_arguments;
size_t special_count(const struct function *function);

/* Every exponent with both signs, then the regions where functions overflow and underflow.
 * Each further WIDE_COUNT indices are another draw of the same. */
argument_set wide_arguments;
enum {
    WIDE_COUNT = 8192
};

/* Seeded random bits. */
uint64_t scramble(uint64_t index);

#endif
