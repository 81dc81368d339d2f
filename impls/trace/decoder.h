/* Turns an unpacked block into calls, and trusts none of its numbers. */
#ifndef MEMO_TRACE_DECODER_H
#define MEMO_TRACE_DECODER_H

#include "impls/trace/calls.h"
#include "impls/trace/format.h"

enum {
    TRACE_BATCH_CALLS = 1024 /* these stay in the first cache until they are used */
};

struct trace_cursor {
    const uint64_t *key;
    uint32_t site, calls_left;
    uint16_t function, key_words;
};

struct trace_decoder {
    struct trace_block_header header;
    uint32_t calls_left;
    const uint16_t *tags;
    struct trace_call calls[TRACE_BATCH_CALLS];
    struct trace_cursor cursors[TRACE_MAX_COLUMNS];
    uint32_t dictionary_words, spelled_words;
    uint64_t dictionary[TRACE_DICTIONARY_WORDS];
    uint64_t spelled[TRACE_BLOCK_BYTES / 8]; /* the keys of the block's numbered columns */
};

/* Adds the block's functions and sites to the catalogue. The calls may point into `block`. */
bool trace_begin_block(struct trace_decoder *decoder, const uint64_t *block, size_t bytes,
                       struct trace_catalogue *catalogue, struct trace_error *error);

bool trace_decode(struct trace_decoder *decoder, struct trace_batch *batch,
                  struct trace_error *error);

#endif
