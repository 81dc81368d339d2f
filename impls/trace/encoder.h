/* Lays calls out in blocks, and puts those on a stream. */
#ifndef MEMO_TRACE_ENCODER_H
#define MEMO_TRACE_ENCODER_H

#include "impls/trace/numbering.h"
#include "impls/trace/stream.h"

/* Starts as zeros. */
struct trace_encoder {
    uint32_t functions, sites; /* already written */
    struct trace_column columns[TRACE_MAX_COLUMNS];
    struct {
        uint64_t *key;
        uint32_t key_words;
    } places[TRACE_MAX_COLUMNS];
    uint16_t column_after[TRACE_MAX_SITES]; /* one more than a site's column, or 0 for none */
    uint64_t block[TRACE_BLOCK_BYTES / 8];
    uint64_t unnumbered[TRACE_BLOCK_BYTES / 8]; /* the keys and tags of a block that is rewritten */
    struct trace_numbering numbering;
};

bool trace_encode(struct trace_encoder *encoder, struct trace_stream *stream,
                  const struct trace_catalogue *catalogue, struct trace_batch batch,
                  struct trace_error *error);

#endif
