/* Values are a few words long, where a call of memcpy or memcmp costs more than its work. */
#ifndef MEMO_CHANNELS_WORDS_H
#define MEMO_CHANNELS_WORDS_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

static inline uint32_t words_in(uint32_t bytes)
{
    return (bytes + 7) / 8;
}

typedef uint64_t word_pair __attribute__((vector_size(16), aligned(1), may_alias));

static inline bool is_few_pairs(uint32_t bytes)
{
    return bytes >= sizeof(word_pair) && bytes <= 16 * sizeof(word_pair);
}

static inline word_pair pair_at(const void *value, uint32_t offset)
{
    return *(const word_pair *)((const char *)value + offset);
}

static inline void copy_value(void *to, const void *from, uint32_t bytes)
{
    if (is_few_pairs(bytes)) {
        uint32_t last = bytes - (uint32_t)sizeof(word_pair);
        for (uint32_t at = 0; at < last; at += sizeof(word_pair)) {
            *(word_pair *)((char *)to + at) = pair_at(from, at);
            __asm__("" : "+r"(at)); /* or the loop becomes a call of memcpy again */
        }
        *(word_pair *)((char *)to + last) = pair_at(from, last);
    } else if (bytes == 8) {
        memcpy(to, from, 8);
    } else if (bytes == 4) {
        memcpy(to, from, 4);
    } else {
        memcpy(to, from, bytes);
    }
}

/* The last word is filled with zeros. Returns the word after it. */
static inline uint64_t *put_words(uint64_t *to, const void *from, uint32_t bytes)
{
    if (bytes % 8)
        to[bytes / 8] = 0;
    copy_value(to, from, bytes);
    return to + words_in(bytes);
}

static inline bool values_equal(const void *a, const void *b, uint32_t bytes)
{
    if (!is_few_pairs(bytes))
        return bytes == 8 ? memcmp(a, b, 8) == 0 : memcmp(a, b, bytes) == 0;
    uint32_t last = bytes - (uint32_t)sizeof(word_pair);
    word_pair differs = pair_at(a, last) ^ pair_at(b, last);
    for (uint32_t at = 0; at < last; at += sizeof(word_pair))
        differs |= pair_at(a, at) ^ pair_at(b, at);
    return !(differs[0] | differs[1]);
}

static inline uint64_t scrambled(uint64_t bits)
{
    bits = (bits ^ bits >> 32) * UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 29) * UINT64_C(0xbf58476d1ce4e5b9);
    return bits ^ bits >> 32;
}

#endif
