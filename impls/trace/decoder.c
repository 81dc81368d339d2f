#include "impls/trace/decoder.h"

#include "impls/trace/catalogue.h"

enum {
    CALLS_AHEAD = 24
};

/* Once a take fails, `at` is NULL and all later ones fail. */
struct unread {
    const char *at;
    size_t bytes;
};

static const void *take(struct unread *unread, uint64_t bytes)
{
    const char *start = unread->at;
    if (!start || bytes > unread->bytes)
        return unread->at = NULL;
    unread->at += bytes;
    unread->bytes -= bytes;
    return start;
}

static uint32_t take_number(struct unread *unread)
{
    uint32_t number = 0;
    const void *bytes = take(unread, sizeof number);
    if (bytes)
        memcpy(&number, bytes, sizeof number);
    return number;
}

static const char *take_text(struct unread *unread)
{
    return unread->at ? take(unread, strnlen(unread->at, unread->bytes) + 1) : NULL;
}

static bool too_short(struct trace_error *error)
{
    return trace_fail(error, "it is shorter than its contents");
}

static bool take_definitions(struct unread *unread, const struct trace_block_header *header,
                             struct trace_catalogue *catalogue, struct trace_error *error)
{
    for (uint32_t i = 0; i < header->functions; i++) {
        uint32_t value_words = take_number(unread);
        const char *name = take_text(unread);
        const char *arguments = take_text(unread);
        if (!name || !arguments)
            return too_short(error);
        if (!trace_add_function(catalogue, name, arguments, value_words, error))
            return false;
    }
    for (uint32_t i = 0; i < header->sites; i++) {
        uint32_t function = take_number(unread);
        const char *name = take_text(unread);
        if (!name)
            return too_short(error);
        if (!trace_add_site(catalogue, function, name, error))
            return false;
    }
    take(unread, -(uintptr_t)unread->at % 8);
    return true;
}

static inline uint32_t number_at(const uint8_t *bytes, size_t calls, size_t i)
{
    return bytes[i] | bytes[calls + i] << 8 | bytes[2 * calls + i] << 16;
}

static inline const uint64_t *key_numbered(struct trace_decoder *decoder, struct unread *unread,
                                           uint32_t number, uint32_t words)
{
    if (number)
        return number - 1 + words <= decoder->dictionary_words ? &decoder->dictionary[number - 1]
                                                               : NULL;
    const uint64_t *key = take(unread, words * sizeof *key);
    if (!key || decoder->dictionary_words + words > TRACE_DICTIONARY_WORDS)
        return NULL;
    memcpy(&decoder->dictionary[decoder->dictionary_words], key, words * sizeof *key);
    decoder->dictionary_words += words;
    return key;
}

/* Returns the column's keys, or NULL if it is damaged. */
static const uint64_t *take_numbered(struct trace_decoder *decoder, struct unread *unread,
                                     uint32_t calls, uint32_t words)
{
    const uint8_t *bytes = take(unread, 8 * trace_number_words(calls));
    uint64_t *const keys = decoder->spelled + decoder->spelled_words, *to = keys;
    if (!bytes || (uint64_t)calls * words > TRACE_BLOCK_BYTES / 8 - decoder->spelled_words)
        return NULL;
    decoder->spelled_words += calls * words;
    for (size_t i = 0; i < calls; i++, to += words) {
        uint32_t ahead = i + CALLS_AHEAD < calls ? number_at(bytes, calls, i + CALLS_AHEAD) : 0;
        __builtin_prefetch(&decoder->dictionary[ahead < TRACE_DICTIONARY_WORDS ? ahead : 0]);
        const uint64_t *key = key_numbered(decoder, unread, number_at(bytes, calls, i), words);
        if (!key)
            return NULL;
        if (words == 1)
            *to = *key;
        else
            memcpy(to, key, words * sizeof *key);
    }
    return keys;
}

static bool take_column(struct trace_decoder *decoder, struct unread *unread,
                        struct trace_column column, const struct trace_catalogue *catalogue,
                        struct trace_cursor *cursor, struct trace_error *error)
{
    uint32_t site = column.site & ~(uint32_t)TRACE_NUMBERED;
    if (site >= catalogue->site_count)
        return trace_fail(error, "it names an unknown call site");
    uint32_t function = catalogue->sites[site].function;
    uint32_t words = catalogue->functions[function].key_words;
    *cursor = (struct trace_cursor){NULL, site, column.calls, (uint16_t)function, (uint16_t)words};
    if (!(column.site & TRACE_NUMBERED))
        return (cursor->key = take(unread, UINT64_C(8) * words * column.calls)) || too_short(error);
    return (cursor->key = take_numbered(decoder, unread, column.calls, words)) ||
           trace_fail(error, "its numbers and the dictionary disagree");
}

bool trace_begin_block(struct trace_decoder *decoder, const uint64_t *block, size_t bytes,
                       struct trace_catalogue *catalogue, struct trace_error *error)
{
    struct unread unread = {(const char *)block, bytes};
    struct trace_block_header *header = &decoder->header;
    if (!take(&unread, sizeof *header))
        return too_short(error);
    memcpy(header, block, sizeof *header);
    if (header->thread >= TRACE_MAX_THREADS || header->process >= TRACE_MAX_THREADS ||
        header->columns > TRACE_MAX_COLUMNS || header->empties_dictionary > 1)
        return trace_fail(error, "a number in its header is out of range");
    if (!take_definitions(&unread, header, catalogue, error))
        return false;
    const struct trace_column *columns = take(&unread, header->columns * sizeof *columns);
    if (!columns)
        return too_short(error);
    if (header->empties_dictionary)
        decoder->dictionary_words = 0;
    decoder->spelled_words = 0;
    uint64_t calls = 0;
    for (uint32_t i = 0; i < header->columns; i++) {
        if (!take_column(decoder, &unread, columns[i], catalogue, &decoder->cursors[i], error))
            return false;
        calls += columns[i].calls;
    }
    decoder->tags = take(&unread, (uint64_t)header->calls * sizeof *decoder->tags);
    if (!decoder->tags || unread.bytes || calls != header->calls)
        return trace_fail(error, "its length and its counts of calls disagree");
    if (header->calls && header->thread >= catalogue->thread_count)
        catalogue->thread_count = header->thread + 1;
    decoder->calls_left = header->calls;
    return true;
}

bool trace_decode(struct trace_decoder *decoder, struct trace_batch *batch,
                  struct trace_error *error)
{
    uint32_t count = decoder->calls_left, columns = decoder->header.columns;
    count = count < TRACE_BATCH_CALLS ? count : TRACE_BATCH_CALLS;
    const uint16_t *tags = decoder->tags;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t tag = tags[i], column = tag % TRACE_UNSTORABLE;
        struct trace_cursor *cursor = &decoder->cursors[column];
        if (column >= columns || !cursor->calls_left)
            return trace_fail(error, "a call has no arguments stored");
        cursor->calls_left--;
        decoder->calls[i] = (struct trace_call){cursor->key, cursor->site, cursor->function,
                                                tag < TRACE_UNSTORABLE};
        cursor->key += cursor->key_words;
    }
    decoder->tags += count;
    decoder->calls_left -= count;
    *batch = (struct trace_batch){decoder->calls, count, decoder->header.thread,
                                  decoder->header.process};
    return true;
}
