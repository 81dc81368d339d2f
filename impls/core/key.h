/* Keys and values are arrays of 64-bit words, compared as bits. No bit pattern is reserved. */
#ifndef MEMO_CORE_KEY_H
#define MEMO_CORE_KEY_H

#include "impls/core/compiler.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum {
    MEMO_MAX_WORDS = 64 /* an 8 x 8 block of doubles */
};

/* A constant in a mechanism, a variable in a test. One table always sees the same shape. */
struct memo_shape {
    uint32_t key_words;
    uint32_t value_words;
    uint32_t function; /* tells apart the functions that share a table */
    bool cheap;        /* a hint for the layout of code: a bypass will be the likeliest answer */
};

MEMO_INLINE uint64_t memo_double_bits(double number)
{
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

MEMO_INLINE double memo_bits_double(uint64_t bits)
{
    double number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

MEMO_INLINE uint64_t memo_float_bits(float number)
{
    uint32_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

MEMO_INLINE float memo_bits_float(uint64_t word)
{
    uint32_t bits = (uint32_t)word;
    float number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

MEMO_INLINE bool memo_words_equal(const uint64_t *a, const uint64_t *b, uint32_t words)
{
    for (uint32_t i = 0; i < words; i++)
        if (a[i] != b[i])
            return false;
    return true;
}

MEMO_INLINE void memo_words_copy(uint64_t *to, const uint64_t *from, uint32_t words)
{
    memcpy(to, from, words * sizeof *to);
}

/*
 * Multiplicative hashing: use the high bits. A product only carries bits upwards, and round
 * numbers differ in their top bits alone, so the hash so far is folded before each further word.
 */
MEMO_INLINE uint64_t memo_hash(const uint64_t *key, uint32_t words)
{
    uint64_t hash = 0;
    for (uint32_t i = 0; i < words; i++)
        hash = (hash ^ (hash >> 32) ^ key[i]) * UINT64_C(0x9e3779b97f4a7c15);
    return hash;
}

#endif
