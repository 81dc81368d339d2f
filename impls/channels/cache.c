#include "impls/channels/cache.h"

enum {
    MOST_ALIKE = 16 /* entries with equal arguments, which are searched one by one */
};

struct cache *memo_cache_of(struct run *run, const struct memo_routine *routine)
{
    if (memo_unlikely(!run->caches))
        run->caches = memset(run_take(run, CACHE_CHAINS * sizeof(struct cache *)), 0,
                             CACHE_CHAINS * sizeof(struct cache *));
    struct cache **chain = &run->caches[(uintptr_t)routine / sizeof *routine % CACHE_CHAINS];
    for (struct cache *cache = *chain; cache; cache = cache->next)
        if (cache->routine == routine)
            return cache;
    struct cache *cache = run_take(run, sizeof *cache);
    *cache = (struct cache){.routine = routine, .next = *chain, .worth = first_worth(run)};
    return *chain = cache;
}

static uint64_t hash_of(const struct cache *cache, const uint64_t *in)
{
    uint64_t hash = 0;
    for (uint32_t i = 0; i < result_at(cache->routine); i++)
        hash = (hash ^ hash >> 29 ^ in[i]) * UINT64_C(0x9e3779b97f4a7c15);
    return hash ^ hash >> 32;
}

struct entry *memo_cache_find(const struct cache *cache, const uint64_t *in)
{
    if (!cache->count)
        return NULL;
    uint64_t hash = hash_of(cache, in);
    struct entry *entry = cache->buckets[hash & cache->mask];
    while (entry &&
           (entry->hash != hash || !values_equal(entry->data, in, cache->routine->in_bytes)))
        entry = entry->next_alike;
    return entry;
}

static void link_newest(struct cache *cache, struct entry *entry)
{
    struct entry **bucket = &cache->buckets[entry->hash & cache->mask];
    entry->next_alike = *bucket;
    *bucket = entry;
    entry->newer = NULL;
    entry->older = cache->newest;
    *(cache->newest ? &cache->newest->newer : &cache->oldest) = entry;
    cache->newest = entry;
    cache->count++;
    entry->is_cached = true;
}

static void unlink_entry(struct cache *cache, struct entry *entry)
{
    struct entry **link = &cache->buckets[entry->hash & cache->mask];
    while (*link != entry)
        link = &(*link)->next_alike;
    *link = entry->next_alike;
    *(entry->newer ? &entry->newer->older : &cache->newest) = entry->older;
    *(entry->older ? &entry->older->newer : &cache->oldest) = entry->newer;
    cache->count--;
    entry->is_cached = false;
}

static void widen(struct run *run, struct cache *cache)
{
    size_t count = cache->buckets ? 2 * ((size_t)cache->mask + 1) : 64;
    size_t bytes = count * sizeof(struct entry *);
    if (cache->buckets)
        run_give(run, cache->buckets, bytes / 2);
    cache->buckets = memset(run_take(run, bytes), 0, bytes);
    cache->mask = (uint32_t)count - 1;
    for (struct entry *entry = cache->oldest; entry; entry = entry->newer) {
        entry->next_alike = cache->buckets[entry->hash & cache->mask];
        cache->buckets[entry->hash & cache->mask] = entry;
    }
}

/* The entry that must go for one with this hash, or NULL. */
static struct entry *victim_for(const struct run *run, const struct cache *cache, uint64_t hash)
{
    int alike = 0;
    for (struct entry *entry = cache->buckets[hash & cache->mask]; entry; entry = entry->next_alike)
        if (entry->hash == hash && ++alike == MOST_ALIKE)
            return entry;
    return cache->count >= run->settings.entries ? cache->oldest : NULL;
}

void memo_cache_keep(struct run *run, struct cache *cache, struct entry *entry)
{
    if (entry->is_cached) {
        unlink_entry(cache, entry);
    } else {
        if (cache->count >= cache->mask)
            widen(run, cache);
        entry->holders++;
        entry->hash = hash_of(cache, entry->data);
        cache->usual_words = entry->words;
        struct entry *victim = victim_for(run, cache, entry->hash);
        if (victim) {
            unlink_entry(cache, victim);
            memo_entry_release(run, victim);
        }
    }
    link_newest(cache, entry);
}
