/* A memoized routine's entries in one run. */
#ifndef MEMO_CHANNELS_CACHE_H
#define MEMO_CHANNELS_CACHE_H

#include "impls/channels/entry.h"
#include "impls/channels/worth.h"

enum {
    CACHE_CHAINS = 64
};

/* Several entries may have equal arguments, and differ in what they received. */
struct cache {
    const struct memo_routine *routine;
    struct cache *next;
    struct entry **buckets; /* chains through `next_alike`, the newest first */
    struct entry *newest, *oldest;
    uint32_t mask, count;
    uint32_t usual_words; /* of the latest entry */
    struct worth worth;
    struct memo_call_counts counts;
};

struct cache *memo_cache_of(struct run *run, const struct memo_routine *routine);
/* The newest entry with these arguments, or NULL. */
struct entry *memo_cache_find(const struct cache *cache, const uint64_t *in);
/* Keeps the entry as the most recently used. The least recently used makes room. */
void memo_cache_keep(struct run *run, struct cache *cache, struct entry *entry);

#endif
