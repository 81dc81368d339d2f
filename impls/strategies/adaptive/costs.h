/*
 * adaptive's estimates of its own costs, in cycles beyond a bypassed call. They need only be
 * roughly right: where the margin is thin, a trial against the clock decides (review.h).
 */
#ifndef MEMO_STRATEGIES_ADAPTIVE_COSTS_H
#define MEMO_STRATEGIES_ADAPTIVE_COSTS_H

#include "impls/strategies/adaptive/table.h"

enum {
    MEMO_MIXING_CYCLES = 100, /* a miss among hits, or a hit among misses */
    MEMO_FAR_BYTES = 1 << 22,
    MEMO_FAR_HIT_CYCLES = 300
};

static inline int64_t memo_follow_cycles(struct memo_shape shape)
{
    return (int64_t)memo_stride(shape) / 2;
}

static inline int64_t memo_index_cycles(struct memo_shape shape)
{
    return 1 + 3 * (int64_t)shape.key_words + memo_follow_cycles(shape);
}

/* A failed look-up, and a store into memory that is in use already. */
static inline int64_t memo_miss_cycles(const struct memo_adaptive *table, struct memo_shape shape)
{
    return 20 + 2 * memo_index_cycles(shape) + table->guard_cycles;
}

/* A new entry's part of the page faults, and of rebuilding the index. */
static inline int64_t memo_growth_cycles(struct memo_shape shape)
{
    return 20 + 12 * (int64_t)memo_stride(shape);
}

/* Out of order, each hit on a large table misses the cache. Successive misses overlap in part. */
static inline int64_t memo_hit_cycles(const struct memo_adaptive *table, struct memo_shape shape)
{
    /* The table sees short runs, but only among its hits. The watcher sees long ones anywhere. */
    bool jumps = 2 * table->recent_jumps > table->recent_hits;
    bool unordered = jumps && table->watcher.in_order < MEMO_WATCH_ONE / 2;
    size_t bytes = memo_entries_bytes(shape, table->log.count);
    /*
     * With no front, the entry's load waits for the index's, and nothing overlaps. Where hits
     * through the index outnumber misses, the watcher speaks for too few of the calls.
     */
    if (!memo_suits_front(shape) && bytes > MEMO_FAR_BYTES &&
        (unordered || (jumps && table->window.indexed > table->window.misses)))
        return memo_follow_cycles(shape) + MEMO_FAR_HIT_CYCLES;
    bytes = unordered ? bytes : 0;
    return memo_follow_cycles(shape) + (bytes <= 1 << 17 ? 0 : bytes <= 1 << 20 ? 20 : 60);
}

/* Where hits and misses mix, each of the rarer kind is a mispredicted branch, and ends a run. */
static inline int64_t memo_mixing_cycles(const struct memo_adaptive *table, uint32_t hits)
{
    uint32_t scattered = table->route == MEMO_FRONT ? hits : table->window.indexed;
    scattered += table->window.interruptions;
    return MEMO_MIXING_CYCLES * (int64_t)memo_smaller(scattered, table->window.misses);
}

/* What the index may cost at worst, when its entries are in no nearer cache than they must be. */
static inline int64_t memo_worst_index_cycles(const struct memo_log *log, struct memo_shape shape)
{
    uint64_t bytes = (uint64_t)log->count * (memo_stride(shape) + 1) * sizeof(uint64_t);
    return memo_index_cycles(shape) + (bytes <= 1 << 18 ? 30 : bytes <= 1 << 21 ? 120 : 800);
}

/* Whether storing a call adds so little to it that we do so before any sign of repeats. */
static inline bool memo_is_costly(const struct memo_adaptive *table, struct memo_shape shape)
{
    return memo_call_cycles(&table->stopwatch) >=
           3 * (memo_miss_cycles(table, shape) + memo_growth_cycles(shape)) / 2;
}

static inline int64_t memo_saving_cycles(const struct memo_adaptive *table, struct memo_shape shape)
{
    /* Once begun, we go on at half the gain: a log with gaps cannot be followed. */
    return (memo_call_cycles(&table->stopwatch) - memo_hit_cycles(table, shape)) *
           (table->invests ? 2 : 1);
}

/*
 * As in the ski-rental problem, we buy once the rent paid so far has passed the price: a key is
 * expected to come as often again as it has come.
 */
static inline bool memo_seen_often_enough(const struct memo_adaptive *table,
                                          struct memo_shape shape)
{
    int64_t price = memo_miss_cycles(table, shape) + memo_growth_cycles(shape);
    return table->watcher.sightings * memo_saving_cycles(table, shape) >= price * MEMO_WATCH_ONE;
}

/* Whether the calls that go unanswered are worth storing. */
static inline bool memo_repeats_repay(const struct memo_adaptive *table, struct memo_shape shape)
{
    /* A few hot keys lift the mean, while all the others would go on missing among their hits. */
    int64_t repeats = table->watcher.repeats;
    int64_t miss =
        memo_miss_cycles(table, shape) + (memo_is_costly(table, shape) ? 0 : MEMO_MIXING_CYCLES);
    return repeats * memo_saving_cycles(table, shape) >= (MEMO_WATCH_ONE - repeats) * miss &&
           memo_seen_often_enough(table, shape);
}

#endif
