/*
 * Checksums would stop nearly every input at the door. So each is read as it is, then with its sums
 * mended; and one that lacks the magic is taken for an unpacked block.
 */
#include "impls/trace/catalogue.h"
#include "impls/trace/decoder.h"
#include "impls/trace/stream.h"
#include "impls/trace/tests/reading.h"

static void read_with_sums_mended(const uint8_t *data, size_t size)
{
    char *copy = malloc(size);
    assert(copy);
    memcpy(copy, data, size);
    struct trace_envelope envelope;
    uint64_t sum = 1;
    for (size_t at = sizeof(struct trace_file_header); at + sizeof envelope <= size;
         at += sizeof envelope + envelope.packed_bytes) {
        memcpy(&envelope, copy + at, sizeof envelope);
        if (envelope.packed_bytes > size - at - sizeof envelope)
            break;
        envelope.packed_sum = sum =
            trace_sum(sum, copy + at + sizeof envelope, envelope.packed_bytes);
        envelope.own_sum = trace_envelope_sum(&envelope);
        memcpy(copy + at, &envelope, sizeof envelope);
    }
    read_bytes(copy, size, NULL);
    free(copy);
}

/* In memory of exactly its size, so that a read past its end shows. */
static void read_as_block(const uint8_t *data, size_t size)
{
    static struct trace_decoder decoder;
    static volatile uint64_t digest;
    struct trace_catalogue catalogue = {0};
    struct trace_error error;
    struct trace_batch batch;
    uint64_t *block = malloc(size);
    assert(block);
    memcpy(block, data, size);
    decoder.dictionary_words = 0;
    if (trace_begin_block(&decoder, block, size, &catalogue, &error))
        while (decoder.calls_left && trace_decode(&decoder, &batch, &error))
            for (const struct trace_call *call = batch.calls; batch.count--; call++)
                digest =
                    trace_sum(digest, call->key, 8 * catalogue.functions[call->function].key_words);
    trace_free_catalogue(&catalogue);
    free(block);
}

/* Gives the fuzzer real blocks to start from: now and then a trace turns into its first one. */
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed)
{
    static char block[TRACE_BLOCK_BYTES];
    struct trace_error error;
    size_t bytes = 0;
    FILE *file = size && seed % 16 == 0 ? fmemopen(data, size, "r") : NULL;
    if (file) {
        struct trace_stream *stream = trace_stream_from(file, &error);
        if (stream && trace_get_block(stream, block, &bytes, &error) && bytes && bytes <= most)
            memcpy(data, block, size = bytes);
        trace_free_stream(stream);
        fclose(file);
    }
    return LLVMFuzzerMutate(data, size, most);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size && data[0] == (uint8_t)TRACE_MAGIC[0]) {
        read_bytes(data, size, NULL);
        read_with_sums_mended(data, size);
    } else if (size) {
        read_as_block(data, size);
    }
    return 0;
}
