/* One thread's view of one probe: its keys, and now and then a burst of them to time. */
#ifndef MEMO_PASS_PROFILER_WATCH_H
#define MEMO_PASS_PROFILER_WATCH_H

#include "impls/pass/profiler/costs.h"
#include "impls/pass/profiler/key_set.h"

enum {
    MEMO_NEAR_ENTRIES = 1024,
    MEMO_BURST_WORDS = 1024,
    MEMO_SHORTEST_BURST = 4,
    MEMO_LONGEST_BURST = 512,
    /* A probe costs several hits, and only a small table can pay for a region that is no dearer. */
    MEMO_CHEAP_REGION_PS = 25000,
    MEMO_OBSERVED_IF_CHEAP = 1 << 18,
    MEMO_LONGEST_LEAVE = 1 << 30
};

/* It starts as zeros, and a probe that only counts never touches more than its first page. */
struct memo_watch {
    struct memo_watch *next;
    const struct memo_pass_probe *probe;
    struct memo_slot *slot;
    const void *thread;
    uint64_t executions; /* with all of the present leave */
    uint64_t observed;
    uint64_t costed, costed_ps;
    uint64_t burst_due; /* the execution with which the next begins */
    uint64_t burst_epoch;
    uint32_t burst_length, burst_keys;
    uint64_t near_hits;
    uint64_t first_key[MEMO_SHORT_KEY_WORDS], varied[MEMO_SHORT_KEY_WORDS];
    struct memo_key_bits bits;
    uint16_t near[MEMO_NEAR_ENTRIES]; /* parts of hashes */
    struct memo_key_set keys;
    uint64_t burst[MEMO_BURST_WORDS];
};

static inline void memo_grant_probe_leave(struct memo_watch *watch, uint64_t executions)
{
    watch->slot->leave =
        (int32_t)(executions < MEMO_LONGEST_LEAVE ? executions : MEMO_LONGEST_LEAVE);
    watch->executions += (uint32_t)watch->slot->leave;
}

MEMO_INLINE void memo_see_key(struct memo_watch *watch, const uint64_t *key, uint32_t words)
{
    for (uint32_t i = 0; i < words && words <= MEMO_SHORT_KEY_WORDS; i++) {
        if (!watch->observed)
            watch->first_key[i] = key[i];
        watch->varied[i] |= key[i] ^ watch->first_key[i];
        watch->bits.ones[i] |= key[i];
        watch->bits.edges[i] |= key[i] ^ key[i] << 1;
    }
    watch->observed++;
    /* Mixed again: a table's hash spreads some runs of keys more evenly than chance, and some less.
     */
    uint64_t hash = memo_hash(key, words);
    hash = (hash ^ hash >> 32) * UINT64_C(0xd6e8feb86659fd93);
    uint16_t *near = &watch->near[(hash >> 48) % MEMO_NEAR_ENTRIES],
             tag = (uint16_t)(hash >> 32) | 1;
    watch->near_hits += *near == tag;
    *near = tag;
    memo_key_set_add(&watch->keys, hash);
}

/* Returns whether the burst is complete. Keys from before the memory changed may not be replayed.
 */
static inline bool memo_add_to_burst(struct memo_watch *watch, const uint64_t *key, uint64_t epoch)
{
    uint32_t words = watch->probe->key_words;
    if (watch->burst_keys && epoch != watch->burst_epoch) {
        watch->burst_length = watch->burst_keys;
        watch->burst_keys = 0;
    }
    watch->burst_epoch = epoch;
    memo_words_copy(watch->burst + (size_t)watch->burst_keys++ * words, key, words);
    return watch->burst_keys >= MEMO_SHORTEST_BURST && watch->burst_keys >= watch->burst_length;
}

/* A timing stands for the executions since the last. An interrupt may lift it only so far. */
static inline void memo_take_timing(struct memo_watch *watch, uint64_t ps)
{
    uint64_t most_ps = watch->costed ? 4 * watch->costed_ps / watch->costed + 1000 : ps;
    watch->costed_ps += (ps < most_ps ? ps : most_ps) * (watch->executions - watch->costed);
    watch->costed = watch->executions;
}

/* Bursts grow longer and rarer: there are about a hundred in a billion executions. */
static inline void memo_plan_burst(struct memo_watch *watch)
{
    uint32_t fitting = MEMO_BURST_WORDS / watch->probe->key_words;
    uint32_t longest = fitting < MEMO_LONGEST_BURST ? fitting : MEMO_LONGEST_BURST;
    uint64_t gap = 8 * (uint64_t)watch->burst_keys + watch->executions / 6;
    watch->burst_length = 2 * watch->burst_keys < longest ? 2 * watch->burst_keys : longest;
    watch->burst_keys = 0;
    watch->burst_due = watch->executions + gap;
    if (watch->observed >= MEMO_OBSERVED_IF_CHEAP &&
        watch->costed_ps < MEMO_CHEAP_REGION_PS * watch->costed)
        memo_grant_probe_leave(watch, gap);
}

/* From any thread, while the watch's own is alive. */
static inline void memo_add_watch_to(struct memo_tally *tally, const struct memo_watch *watch)
{
    int32_t leave = watch->slot->leave;
    uint64_t distinct = watch->probe->replay ? memo_key_set_size(&watch->keys) : 0;
    distinct = distinct < watch->observed ? distinct : watch->observed;
    tally->executions += watch->executions - (uint64_t)(leave > 0 ? leave : 0);
    tally->observed += watch->observed;
    tally->distinct += distinct;
    tally->most_distinct = distinct > tally->most_distinct ? distinct : tally->most_distinct;
    tally->collisions += watch->keys.collisions;
    tally->near_hits += watch->near_hits;
    for (uint32_t byte = 0; byte < sizeof watch->varied; byte++)
        tally->varied_bytes |= (uint64_t)(((const uint8_t *)watch->varied)[byte] != 0) << byte;
    for (uint32_t i = 0; i < MEMO_SHORT_KEY_WORDS; i++) {
        tally->bits.ones[i] |= watch->bits.ones[i];
        tally->bits.edges[i] |= watch->bits.edges[i];
    }
    tally->costed += watch->costed;
    tally->costed_ps += watch->costed_ps;
}

#endif
