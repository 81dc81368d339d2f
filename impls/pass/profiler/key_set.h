/*
 * Counts distinct keys in 20 KiB: exactly up to 1,024, and beyond that from those whose hash begins
 * with `level` zeros, to about 4%. The same slice goes through a model of a direct-mapped table
 * with two to four slots a key, whose misses on known keys are the collisions.
 */
#ifndef MEMO_PASS_PROFILER_KEY_SET_H
#define MEMO_PASS_PROFILER_KEY_SET_H

#include "impls/core/key.h"

enum {
    MEMO_KEY_SET_BITS = 11,
    MEMO_KEY_SET_SLOTS = 1 << MEMO_KEY_SET_BITS,
    MEMO_KEY_SET_MOST_LEVEL = 40
};

struct memo_key_set {
    uint32_t level, count;
    uint64_t collisions;
    uint64_t hashes[MEMO_KEY_SET_SLOTS]; /* odd, or 0 in an empty slot; probed linearly */
    uint16_t
        occupants[MEMO_KEY_SET_SLOTS]; /* of the modelled table: 1 + a slot of `hashes`, or 0 */
};

MEMO_INLINE bool memo_key_set_samples(const struct memo_key_set *set, uint64_t hash)
{
    return hash <= UINT64_MAX >> set->level;
}

static inline void memo_key_set_enter(struct memo_key_set *set, uint64_t hash)
{
    uint32_t home = (uint32_t)(memo_mix_pair(hash, 0) * UINT64_C(0x9e3779b97f4a7c15) >>
                               (64 - MEMO_KEY_SET_BITS));
    uint32_t slot = home;
    while (set->hashes[slot] && set->hashes[slot] != hash)
        slot = (slot + 1) % MEMO_KEY_SET_SLOTS;
    if (!set->hashes[slot]) {
        set->hashes[slot] = hash;
        set->count++;
    } else if (set->occupants[home] != slot + 1) {
        set->collisions += UINT64_C(1) << set->level;
    }
    set->occupants[home] = (uint16_t)(slot + 1);
}

MEMO_OUTLINE void memo_key_set_halve(struct memo_key_set *set)
{
    uint64_t kept[MEMO_KEY_SET_SLOTS / 2];
    uint32_t count = 0;
    set->level += set->level < MEMO_KEY_SET_MOST_LEVEL;
    for (uint32_t slot = 0; slot < MEMO_KEY_SET_SLOTS; slot++)
        if (set->hashes[slot] && memo_key_set_samples(set, set->hashes[slot]) &&
            count < MEMO_COUNT(kept))
            kept[count++] = set->hashes[slot];
    memset(set->hashes, 0, sizeof set->hashes);
    memset(set->occupants, 0, sizeof set->occupants);
    set->count = 0;
    for (uint32_t i = 0; i < count; i++)
        memo_key_set_enter(set, kept[i]);
}

MEMO_INLINE void memo_key_set_add(struct memo_key_set *set, uint64_t hash)
{
    if (!memo_key_set_samples(set, hash))
        return;
    memo_key_set_enter(set, hash | 1);
    if (memo_unlikely(set->count > MEMO_KEY_SET_SLOTS / 2))
        memo_key_set_halve(set);
}

static inline uint64_t memo_key_set_size(const struct memo_key_set *set)
{
    return (uint64_t)set->count << set->level;
}

#endif
