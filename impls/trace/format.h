/*
 * Version 2 of the trace file, as docs/traces.md describes it. Numbers are little-endian. Version 1
 * is the same with no numbered column.
 */
#ifndef MEMO_TRACE_FORMAT_H
#define MEMO_TRACE_FORMAT_H

#include <stdint.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the structs are the file's bytes");

#define TRACE_MAGIC "\x89MEMOTR\n"

enum {
    TRACE_VERSION = 2,
    TRACE_WINDOW_LOG = 25,
    TRACE_BLOCK_BYTES = 4 << 20,
    TRACE_PACKED_BYTES = TRACE_BLOCK_BYTES + (64 << 10),
    TRACE_UNSTORABLE = 1 << 15, /* in a call's tag, above the number of its column */
    TRACE_MAX_COLUMNS = TRACE_UNSTORABLE,
    TRACE_NUMBERED = 1 << 30, /* in a column, above its site */
    TRACE_DICTIONARY_WORDS = 5 << 18
};

struct trace_file_header {
    char magic[8];
    uint32_t version, zero;
};

/* Stands before each packed block. With a sum of its own, a damaged length is not taken for a cut.
 */
struct trace_envelope {
    uint32_t packed_bytes, block_bytes;
    uint64_t packed_sum; /* goes on from the block before, so no block can go missing */
    uint64_t own_sum;
};

/* Then: new functions, new sites, zeros up to a whole word, columns, keys by column, and tags. */
struct trace_block_header {
    uint32_t thread, process;
    uint32_t functions, sites, columns, calls;
    uint32_t is_last, empties_dictionary;
    uint64_t lost_calls;
};

/* A site's keys lie together, where zstd finds their repeats however other sites interleave. */
struct trace_column {
    uint32_t site, calls;
};

/*
 * A numbered column has the low bytes of its calls' numbers, the middle ones, the high ones, and
 * then its new keys. A number is 1 + the word of the dictionary at which the key begins, or 0 for a
 * new key, which joins the dictionary.
 */
static inline uint64_t trace_number_words(uint32_t calls)
{
    return (UINT64_C(3) * calls + 7) / 8;
}

/* Each step is a bijection, so a change within one word always shows. */
static inline uint64_t trace_sum(uint64_t sum, const void *data, size_t bytes)
{
    for (size_t at = 0; at < bytes; at += 8) {
        uint64_t word = 0;
        if (bytes - at >= 8)
            memcpy(&word, (const char *)data + at, 8);
        else
            memcpy(&word, (const char *)data + at, bytes - at);
        sum = (sum ^ word) * UINT64_C(0x9e3779b97f4a7c15);
        sum ^= sum >> 32;
    }
    return sum;
}

static inline uint64_t trace_envelope_sum(const struct trace_envelope *envelope)
{
    return trace_sum(1, envelope, sizeof *envelope - sizeof envelope->own_sum);
}

#endif
