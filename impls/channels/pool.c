#include "impls/channels/pool.h"

#include <stdlib.h>

enum {
    CHUNK_BYTES = 1 << 16
};

struct __attribute__((aligned(POOL_GRAIN))) pool_chunk {
    struct pool_chunk *next;
};

static char *add_chunk(struct pool *pool, size_t bytes)
{
    struct pool_chunk *chunk = aligned_alloc(POOL_GRAIN, sizeof *chunk + bytes);
    if (!chunk)
        return NULL;
    chunk->next = pool->chunks;
    pool->chunks = chunk;
    pool->bytes += bytes;
    return (char *)(chunk + 1);
}

void *memo_pool_carve(struct pool *pool, size_t bytes)
{
    if (bytes > SIZE_MAX / 4)
        return NULL;
    bytes = pool_rounded(bytes);
    if (bytes > POOL_SMALL_BYTES)
        return add_chunk(pool, bytes);
    if ((size_t)(pool->end - pool->next) < bytes) {
        char *start = add_chunk(pool, CHUNK_BYTES);
        if (!start)
            return NULL;
        pool->next = start;
        pool->end = start + CHUNK_BYTES;
    }
    pool->next += bytes;
    return pool->next - bytes;
}

void memo_pool_destroy(struct pool *pool)
{
    while (pool->chunks) {
        struct pool_chunk *chunk = pool->chunks;
        pool->chunks = chunk->next;
        free(chunk);
    }
}
