/* A run's memory: free lists by size, all returned at once when the run ends. */
#ifndef MEMO_CHANNELS_POOL_H
#define MEMO_CHANNELS_POOL_H

#include "impls/core/compiler.h"

#include <stddef.h>
#include <stdint.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, bytes) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, bytes) ((void)0)
#endif

/* Blocks are aligned to the grain. Sizes go up by it, and beyond the small ones by doubling. */
enum {
    POOL_GRAIN = 16,
    POOL_SMALL_BYTES = 2048,
    POOL_SMALL_CLASSES = POOL_SMALL_BYTES / POOL_GRAIN + 1
};

struct pool {
    void *free[POOL_SMALL_CLASSES + 64];
    char *next, *end;
    struct pool_chunk *chunks;
    size_t bytes;
};

static inline size_t pool_rounded(size_t bytes)
{
    return bytes <= POOL_SMALL_BYTES ? (bytes + POOL_GRAIN - 1) & -(size_t)POOL_GRAIN
                                     : (size_t)2 << (63 - __builtin_clzll(bytes - 1));
}

static inline void **pool_list(struct pool *pool, size_t bytes)
{
    return &pool->free[memo_likely(bytes <= POOL_SMALL_BYTES)
                           ? (bytes + POOL_GRAIN - 1) / POOL_GRAIN
                           : POOL_SMALL_CLASSES + (size_t)__builtin_clzll(bytes - 1)];
}

void *memo_pool_carve(struct pool *pool, size_t bytes);
void memo_pool_destroy(struct pool *pool);

/* NULL without memory. `bytes` is above 0. */
static inline void *pool_take(struct pool *pool, size_t bytes)
{
    void **list = pool_list(pool, bytes), **block = *list;
    if (memo_unlikely(!block))
        return memo_pool_carve(pool, bytes);
    ASAN_UNPOISON_MEMORY_REGION(block, pool_rounded(bytes));
    *list = *block;
    return block;
}

static inline void pool_give(struct pool *pool, void *block, size_t bytes)
{
    void **list = pool_list(pool, bytes);
    *(void **)block = *list;
    *list = block;
    ASAN_POISON_MEMORY_REGION(block, pool_rounded(bytes));
}

#endif
