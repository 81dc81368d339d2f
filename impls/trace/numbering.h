/*
 * Gives keys their numbers in the file's dictionary (format.h). zstd spends over three bytes on a
 * key that repeats in no order, and next to nothing on one that repeats in order, so only the first
 * kind is numbered.
 */
#ifndef MEMO_TRACE_NUMBERING_H
#define MEMO_TRACE_NUMBERING_H

#include "impls/trace/calls.h"
#include "impls/trace/format.h"

enum {
    TRACE_WATCHED_BITS = 13, /* with one key in 64, about as many as the dictionary holds */
    TRACE_MOST_INDEX_BITS = 22
};

struct trace_keys {
    const uint64_t *words;
    uint32_t count, key_words;
};

/* Starts as zeros. */
struct trace_numbering {
    struct {
        uint16_t key, successor; /* parts of hashes */
    } watched[1 << TRACE_WATCHED_BITS];
    int8_t disorder[TRACE_MAX_SITES]; /* above 0 while a site's keys repeat in no order */

    uint32_t used_words, keys, index_bits;
    uint32_t index[1 << TRACE_MOST_INDEX_BITS]; /* numbers, probed linearly; under half full */
    uint8_t key_words[TRACE_DICTIONARY_WORDS];  /* at the first word of each key */
    uint64_t dictionary[TRACE_DICTIONARY_WORDS];
};

/* To be shown each column once. */
bool trace_is_worth_numbering(struct trace_numbering *numbering, uint32_t site,
                              struct trace_keys keys);

/* Empties the dictionary unless it has room for so many more words. Returns whether it did. */
bool trace_make_room(struct trace_numbering *numbering, size_t words);

/* Writes a numbered column, and returns its end. */
uint64_t *trace_put_numbered(struct trace_numbering *numbering, struct trace_keys keys,
                             uint64_t *column);

#endif
