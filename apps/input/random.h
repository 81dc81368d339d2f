/*
 * Seeded random numbers for the input generators, the same on every machine.
 * The sequence is SplitMix64 (Steele, Lea and Flood, 2014); any value is a good seed.
 */
#ifndef APPS_INPUT_RANDOM_H
#define APPS_INPUT_RANDOM_H

#include <stdint.h>

struct random {
    uint64_t state; /* starts as the seed */
};

static inline uint64_t random_bits(struct random *random)
{
    uint64_t bits = random->state += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

/* From 0 to limit - 1. The bias is below limit / 2^64. */
static inline long random_below(struct random *random, long limit)
{
    return (long)(random_bits(random) % (uint64_t)limit);
}

/* Uniform between low and high. */
static inline double random_between(struct random *random, double low, double high)
{
    return low + (high - low) * ((double)(random_bits(random) >> 11) * 0x1p-53);
}

#endif
