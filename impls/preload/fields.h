/*
 * The one or two numbers in a key or a value. Their types are a string: d double, f float, i int.
 * With a double among them each has a word; else they share one. A constant string folds away.
 */
#ifndef MEMO_PRELOAD_FIELDS_H
#define MEMO_PRELOAD_FIELDS_H

#include "impls/core/exactness.h"

#include <stdio.h>

MEMO_INLINE uint32_t field_words(const char *types)
{
    return types[1] == 'd' ? 2 : 1;
}

MEMO_INLINE uint64_t field_bits(const char *types, const uint64_t *words, int i)
{
    if (field_words(types) == 2 || types[0] == 'd')
        return words[i];
    return (uint32_t)(words[0] >> (32 * i));
}

MEMO_INLINE bool field_ordinary(const char *types, const uint64_t *words, int i,
                                struct memo_ordinary range)
{
    return types[i] == 'd'   ? memo_ordinary_double(field_bits(types, words, i), range)
           : types[i] == 'f' ? memo_ordinary_float(field_bits(types, words, i), range)
                             : true;
}

MEMO_INLINE bool fields_ordinary(const char *types, const uint64_t *words,
                                 struct memo_ordinary range)
{
    return field_ordinary(types, words, 0, range) && field_ordinary(types, words, 1, range);
}

struct fields_text {
    char text[80];
};

/* Enough digits to tell any two numbers apart. Formatting may raise flags, which are put back. */
static inline struct fields_text fields_format(const char *types, const uint64_t *words)
{
    struct fields_text out = {""};
    uint32_t errors = memo_fpu_errors();
    for (int i = 0; types[i]; i++) {
        uint64_t bits = field_bits(types, words, i);
        double number = types[i] == 'd'   ? memo_bits_double(bits)
                        : types[i] == 'f' ? (double)memo_bits_float(bits)
                                          : (double)(int32_t)bits;
        size_t used = strlen(out.text);
        snprintf(out.text + used, sizeof out.text - used, "%s%.*g", i ? ", " : "",
                 types[i] == 'f' ? 9 : 17, number);
    }
    memo_fpu_toggle_errors(errors ^ memo_fpu_errors());
    return out;
}

#endif
