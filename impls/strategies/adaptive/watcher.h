/*
 * Tells whether the calls that no table answered are repeats, at any distance, by remembering only
 * the keys whose hash falls in a thin slice. Its 16 KiB stand for a table of four million entries.
 */
#ifndef MEMO_STRATEGIES_ADAPTIVE_WATCHER_H
#define MEMO_STRATEGIES_ADAPTIVE_WATCHER_H

#include "impls/core/strategy.h"

#define MEMO_WATCH_SLICE (UINT64_MAX / MEMO_WATCH_SPACING) /* hashes below this are watched */

enum {
    MEMO_WATCH_SPACING = 512,
    MEMO_WATCH_SLOT_BITS = 13,
    MEMO_WATCH_BYTES = sizeof(uint16_t) << MEMO_WATCH_SLOT_BITS,
    MEMO_WATCH_MOST_SIGHTINGS = 63, /* a slot's low bits; the others are a fingerprint */
    MEMO_WATCH_ONE = 256            /* the fixed point of `sightings` */
};

struct memo_watcher {
    uint16_t *slots;
    uint32_t sightings; /* how often a recent watched key had been seen before: a moving mean */
    uint32_t refusals;  /* of memory, which is asked for again now and then */
};

/* For a hash within the slice. */
MEMO_OUTLINE void memo_watcher_see(struct memo_watcher *watcher, struct memo_account *account,
                                   uint64_t hash)
{
    if (!watcher->slots && watcher->refusals++ % 64 == 0)
        watcher->slots = (uint16_t *)memo_map(account, MEMO_WATCH_BYTES);
    if (!watcher->slots)
        return;
    const uint64_t twice[2] = {hash, 0};
    uint64_t mixed = memo_hash(twice, 2);
    uint16_t *slot = &watcher->slots[mixed >> (64 - MEMO_WATCH_SLOT_BITS)];
    uint32_t fingerprint = (uint16_t)(mixed >> 32) & ~(uint32_t)MEMO_WATCH_MOST_SIGHTINGS;
    uint32_t before = *slot ^ fingerprint;
    if (before > MEMO_WATCH_MOST_SIGHTINGS)
        before = 0;
    *slot = (uint16_t)(fingerprint | (before + (before < MEMO_WATCH_MOST_SIGHTINGS)));
    watcher->sightings = (7 * watcher->sightings + before * MEMO_WATCH_ONE) / 8;
}

static inline void memo_watcher_release(struct memo_watcher *watcher, struct memo_account *account)
{
    memo_unmap(account, watcher->slots, MEMO_WATCH_BYTES);
    memset(watcher, 0, sizeof *watcher);
}

#endif
