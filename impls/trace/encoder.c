#include "impls/trace/encoder.h"

/* A block is filled up to these, which leave room for numbers, and for the item that crosses each.
 */
enum {
    DEFINITION_BYTES = TRACE_BLOCK_BYTES / 4,
    CALL_BYTES = TRACE_BLOCK_BYTES / 2
};

static char *put_number(char *at, uint32_t number)
{
    return mempcpy(at, &number, sizeof number);
}

static char *put_definitions(struct trace_encoder *encoder, const struct trace_catalogue *catalogue,
                             struct trace_block_header *header, char *at)
{
    const char *full = at + DEFINITION_BYTES;
    for (; encoder->functions < catalogue->function_count && at < full; header->functions++) {
        const struct trace_function *function = &catalogue->functions[encoder->functions++];
        at = stpcpy(put_number(at, function->value_words), function->name) + 1;
        at = stpcpy(at, function->arguments) + 1;
    }
    for (; encoder->sites < catalogue->site_count && at < full; header->sites++) {
        const struct trace_site *site = &catalogue->sites[encoder->sites++];
        at = stpcpy(put_number(at, site->function), site->name) + 1;
    }
    while ((uintptr_t)at % 8)
        *at++ = 0;
    return at;
}

/* Takes as many calls as fit, and gives each of their sites a column. */
static void count_calls(struct trace_encoder *encoder, const struct trace_catalogue *catalogue,
                        struct trace_batch batch, struct trace_block_header *header)
{
    uint32_t calls = 0, columns = 0;
    for (size_t bytes = 0; calls < batch.count && bytes < CALL_BYTES && columns < TRACE_MAX_COLUMNS;
         calls++) {
        const struct trace_call *call = &batch.calls[calls];
        uint32_t words = catalogue->functions[call->function].key_words;
        if (!encoder->column_after[call->site]) {
            encoder->columns[columns] = (struct trace_column){call->site, 0};
            encoder->places[columns].key_words = words;
            encoder->column_after[call->site] = (uint16_t)++columns;
        }
        encoder->columns[encoder->column_after[call->site] - 1].calls++;
        bytes += 8 * words + 2;
    }
    header->calls = calls;
    header->columns = columns;
}

static char *put_calls(struct trace_encoder *encoder, const struct trace_call *calls,
                       struct trace_block_header header, char *at)
{
    uint64_t *keys = mempcpy(at, encoder->columns, header.columns * sizeof *encoder->columns);
    for (uint32_t i = 0; i < header.columns; i++) {
        encoder->places[i].key = keys;
        keys += encoder->places[i].key_words * encoder->columns[i].calls;
    }
    uint16_t *tags = (uint16_t *)keys;
    for (uint32_t i = 0; i < header.calls; i++) {
        uint32_t column = encoder->column_after[calls[i].site] - 1U;
        uint32_t words = encoder->places[column].key_words;
        uint64_t *key = encoder->places[column].key;
        if (words == 1)
            *key = *calls[i].key;
        else
            memcpy(key, calls[i].key, words * sizeof *key);
        encoder->places[column].key = key + words;
        tags[i] = (uint16_t)(column | (calls[i].storable ? 0 : TRACE_UNSTORABLE));
    }
    for (uint32_t i = 0; i < header.columns; i++)
        encoder->column_after[encoder->columns[i].site] = 0;
    return (char *)(tags + header.calls);
}

static struct trace_keys keys_of(const struct trace_encoder *encoder, uint32_t column,
                                 const uint64_t *words)
{
    return (struct trace_keys){words, encoder->columns[column].calls,
                               encoder->places[column].key_words};
}

/* Rewrites what put_calls wrote from `columns` to `end`, if it is worth it. Returns the new end. */
static char *number_columns(struct trace_encoder *encoder, struct trace_block_header *header,
                            struct trace_column *columns, char *end)
{
    uint64_t *const first = (uint64_t *)(columns + header->columns), *to = first;
    const uint64_t *from = first;
    size_t numbered_words = 0;
    for (uint32_t i = 0; i < header->columns; i++) {
        struct trace_keys keys = keys_of(encoder, i, from);
        size_t words = (size_t)keys.count * keys.key_words;
        if (trace_is_worth_numbering(&encoder->numbering, columns[i].site, keys)) {
            columns[i].site |= TRACE_NUMBERED;
            numbered_words += words;
        }
        from += words;
    }
    if (!numbered_words)
        return end;
    header->empties_dictionary = trace_make_room(&encoder->numbering, numbered_words);
    from = memcpy(encoder->unnumbered, first, (size_t)(end - (char *)first));
    for (uint32_t i = 0; i < header->columns; i++) {
        struct trace_keys keys = keys_of(encoder, i, from);
        size_t words = (size_t)keys.count * keys.key_words;
        to = columns[i].site & TRACE_NUMBERED ? trace_put_numbered(&encoder->numbering, keys, to)
                                              : mempcpy(to, from, words * sizeof *from);
        from += words;
    }
    return mempcpy(to, from, header->calls * sizeof(uint16_t));
}

bool trace_encode(struct trace_encoder *encoder, struct trace_stream *stream,
                  const struct trace_catalogue *catalogue, struct trace_batch batch,
                  struct trace_error *error)
{
    char *block = (char *)encoder->block;
    while (batch.count) {
        struct trace_block_header header = {.thread = batch.thread, .process = batch.process};
        char *at = put_definitions(encoder, catalogue, &header, block + sizeof header);
        if (encoder->functions == catalogue->function_count &&
            encoder->sites == catalogue->site_count)
            count_calls(encoder, catalogue, batch, &header);
        char *end = put_calls(encoder, batch.calls, header, at);
        at = number_columns(encoder, &header, (struct trace_column *)at, end);
        memcpy(block, &header, sizeof header);
        if (!trace_put_block(stream, block, (size_t)(at - block), false, error))
            return false;
        batch.calls += header.calls;
        batch.count -= header.calls;
    }
    return true;
}
