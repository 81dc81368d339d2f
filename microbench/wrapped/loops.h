/* Loops over one function of two numbers, which reach its table in different ways. */
#ifndef MICROBENCH_WRAPPED_LOOPS_H
#define MICROBENCH_WRAPPED_LOOPS_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

struct wave {
    double x, scale;
};

/* Each returns the sum of the results' bit patterns. */
uint64_t through_macro(const struct wave *waves, size_t count);
uint64_t through_wrapper(const struct wave *waves, size_t count);
uint64_t through_wrapper_of_pointer(const struct wave *waves, size_t count);

static inline uint64_t bits_of(double number)
{
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

#ifdef __cplusplus
}
#endif

#endif
