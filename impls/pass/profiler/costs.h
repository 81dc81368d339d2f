/*
 * What a region and a table cost on this machine. A region is pure, so it can be run again on the
 * keys that it has just had, in their order, between two readings of the clock. That leaves out the
 * probes within it, and works for a region that is much shorter than a reading. A table's look-ups
 * are timed by the same loop.
 */
#ifndef MEMO_PASS_PROFILER_COSTS_H
#define MEMO_PASS_PROFILER_COSTS_H

#include "impls/pass/array/array.h"
#include "impls/pass/profiler/probe.h"

enum {
    MEMO_SLOW_REPLAY_NS = 20000,  /* beside which neither the clock nor a cold cache shows */
    MEMO_LONG_SHAPE_WORDS = 16,   /* of the key, and of the value */
    MEMO_CALIBRATION_KEYS = 1024, /* in a round */
    MEMO_CALIBRATION_SLOTS = 4096,
    MEMO_CALIBRATED_ENTRIES = 16,
    MEMO_CALIBRATION_ROUNDS = 7
};

struct memo_table_costs {
    uint64_t hit_ps, miss_ps;
};

static inline uint64_t memo_replay_ns(memo_pass_replay *replay, const uint64_t *keys,
                                      uint32_t key_words, uint32_t count)
{
    uint64_t value[MEMO_MAX_WORDS];
    __asm__("" : "+r"(replay));
    uint64_t before_ns = memo_clock_ns(), start_ns = memo_clock_ns();
    for (uint32_t i = 0; i < count; i++)
        replay(keys + (size_t)i * key_words, value);
    uint64_t ns = memo_clock_ns() - start_ns, clock_ns = start_ns - before_ns;
    return ns > clock_ns ? ns - clock_ns : 0;
}

/* The mean over at least four keys. The first quarter warms the caches and predictors. */
static inline uint64_t memo_replay_ps(memo_pass_replay *replay, const uint64_t *keys,
                                      uint32_t key_words, uint32_t count)
{
    int saved_errno = errno;
    uint32_t errors = memo_fpu_errors(), warming = count / 4, timed = count - warming;
    uint64_t ns = memo_replay_ns(replay, keys, key_words, 1);
    if (ns > MEMO_SLOW_REPLAY_NS)
        timed = 1;
    else
        memo_replay_ns(replay, keys + key_words, key_words, warming - 1);
    ns = memo_replay_ns(replay, keys + (size_t)warming * key_words, key_words, timed);
    memo_fpu_toggle_errors(memo_fpu_errors() ^ errors);
    errno = saved_errno;
    return ns * 1000 / timed;
}

static struct memo_sized memo_calibration_table;

/* Each word of the key is the one that it is given. */
MEMO_INLINE void memo_calibration_look_up(uint32_t words, const uint64_t *word, uint64_t *value)
{
    const struct memo_shape shape = {words, words, 0, true};
    struct memo_sized *table = &memo_calibration_table;
    uint64_t key[MEMO_LONG_SHAPE_WORDS];
    for (uint32_t i = 0; i < words; i++)
        key[i] = *word + i;
    if (memo_sized_lookup(table, shape, key, value, 0) != MEMO_MISS)
        return;
    struct memo_guard guard;
    memo_guard_enter(&guard, &errno, true);
    memo_guard_leave(&guard, false);
    memo_sized_store(table, shape, key, key);
}

MEMO_OUTLINE void memo_look_up_short_slowly(const uint64_t *word, uint64_t *value)
{
    memo_calibration_look_up(1, word, value);
}

/* With no stack frame, as where it is inlined. */
static inline void memo_look_up_short(const uint64_t *word, uint64_t *value)
{
    const struct memo_shape shape = {1, 1, 0, true};
    if (memo_sized_peek(&memo_calibration_table, shape, word, value, 0) != MEMO_HIT)
        memo_look_up_short_slowly(word, value);
}

static inline void memo_look_up_long(const uint64_t *word, uint64_t *value)
{
    memo_calibration_look_up(MEMO_LONG_SHAPE_WORDS, word, value);
}

static inline uint64_t memo_calibration_round_ps(memo_pass_replay *look_up, uint32_t round,
                                                 bool with_new_keys)
{
    uint64_t keys[MEMO_CALIBRATION_KEYS];
    for (uint32_t i = 0; i < MEMO_CALIBRATION_KEYS; i++)
        keys[i] = with_new_keys ? (round + 1) * MEMO_CALIBRATION_KEYS + i
                                : (memo_mix_pair(round, i) >> 20) % MEMO_CALIBRATED_ENTRIES;
    return memo_replay_ns(look_up, keys, 1, MEMO_CALIBRATION_KEYS) * 1000 / MEMO_CALIBRATION_KEYS;
}

static struct memo_array memo_calibration_array;

static inline void memo_look_up_index(const uint64_t *index, uint64_t *value)
{
    memo_array_peek(&memo_calibration_array, memo_one_to_one, index, value, 0);
}

/*
 * A hit in an array, just now. On a shared core that varies threefold within milliseconds, so it
 * serves as the machine's *pace*. Of two rounds, one is free of interrupts. For one thread at once.
 */
MEMO_OUTLINE uint64_t memo_pace_ps(void)
{
    static memo_array_part cells[MEMO_CALIBRATED_ENTRIES];
    memset(cells, 1, sizeof cells);
    memo_calibration_array.cells = cells;
    memo_calibration_array.serving = MEMO_CALIBRATED_ENTRIES;
    uint64_t first = memo_calibration_round_ps(memo_look_up_index, 0, false);
    uint64_t second = memo_calibration_round_ps(memo_look_up_index, 1, false);
    return 1 + (first < second ? first : second);
}

/* The median of some rounds, each as it would have been at the given pace. */
static inline uint64_t memo_paced_ps(memo_pass_replay *look_up, bool with_new_keys,
                                     uint64_t pace_ps)
{
    uint64_t sorted[MEMO_CALIBRATION_ROUNDS];
    for (uint32_t round = 0; round < MEMO_CALIBRATION_ROUNDS; round++) {
        uint64_t ps = memo_calibration_round_ps(look_up, round, with_new_keys) * pace_ps;
        ps /= memo_pace_ps();
        uint32_t at = round;
        for (; at && sorted[at - 1] > ps; at--)
            sorted[at] = sorted[at - 1];
        sorted[at] = ps;
    }
    return sorted[MEMO_CALIBRATION_ROUNDS / 2];
}

/* Hits are of a few keys in no order. Four rounds of misses fill the table, with page faults. */
MEMO_OUTLINE struct memo_table_costs memo_calibrate_table(uint32_t words, uint64_t pace_ps)
{
    const struct memo_shape shape = {words, words, 0, false};
    memo_pass_replay *look_up = words == 1 ? memo_look_up_short : memo_look_up_long;
    struct memo_budget budget = {.limit_bytes = 1 << 24};
    struct memo_account account = {0};
    memo_account_open(&account, &budget);
    const struct memo_config never_bypassing = {.entries = MEMO_CALIBRATION_SLOTS,
                                                .account = &account};
    memo_sized_init(&memo_calibration_table, shape, &never_bypassing);

    struct memo_table_costs costs;
    costs.hit_ps = memo_paced_ps(look_up, false, pace_ps);
    costs.miss_ps = memo_paced_ps(look_up, true, pace_ps);
    memo_sized_destroy(&memo_calibration_table, shape);
    memo_account_close(&account);
    return costs;
}

#endif
