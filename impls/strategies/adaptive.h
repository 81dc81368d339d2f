/*
 * adaptive: the default. It keeps entries in the order of their first use, and tries the one after
 * the last hit before its index, so a repeated sequence costs the same at any length. It grows as
 * far as repeats justify, and steps aside where it cannot win.
 *
 * This file is the path of a call. The parts that decide are in adaptive/.
 */
#ifndef MEMO_STRATEGIES_ADAPTIVE_H
#define MEMO_STRATEGIES_ADAPTIVE_H

#include "impls/strategies/adaptive/review.h"

#define MEMO_adaptive_PEEKS 1

static const struct memo_option memo_adaptive_options[] = {
    {"bypass", 1, 0, 1, "step aside where the table does not pay"},
};

static const struct memo_traits memo_adaptive_traits = {
    .name = "adaptive",
    .options = memo_adaptive_options,
    .option_count = MEMO_COUNT(memo_adaptive_options),
    .most_key_words = MEMO_MAX_WORDS,
    .most_value_words = MEMO_MAX_WORDS,
    .uses_clock = true,
};

static inline void memo_adaptive_init(struct memo_adaptive *table, struct memo_shape shape,
                                      const struct memo_config *config)
{
    (void)shape;
    memset(table, 0, sizeof *table);
    memo_log_init(&table->log);
    table->wants_timing = true;
    table->best_route = MEMO_INDEX;
    table->account = config->account;
    table->stopwatch.clock_ns = config->clock_ns;
    table->always_serves = !config->options[0];
    table->most_entries =
        config->entries && config->entries < UINT32_MAX ? (uint32_t)config->entries : UINT32_MAX;
    /* The timing ends after MEMO_TIMING_CALLS stores; the window bounds the wait for them. */
    memo_open_window(table, table->always_serves ? MEMO_SERVING : MEMO_TIMING,
                     MEMO_SHORT_WINDOW);
}

/* Programs mostly repeat arguments in the order of first use, or repeat the last one. */
MEMO_INLINE bool memo_adaptive_follow(struct memo_adaptive *table, struct memo_shape shape,
                                      const uint64_t *key)
{
    const uint64_t *next = table->last + memo_stride(shape);
    if (memo_likely(table->last != table->newest && memo_words_equal(next, key, shape.key_words))) {
        __builtin_prefetch((const char *)next + 1024);
        table->last = next;
        return true;
    }
    return memo_words_equal(table->last, key, shape.key_words);
}

MEMO_INLINE void memo_adaptive_jump(struct memo_adaptive *table, struct memo_shape shape,
                                    const uint64_t *entry)
{
    table->window.indexed++;
    table->window.in_order +=
        (uintptr_t)entry - (uintptr_t)table->last <= memo_entries_bytes(shape, 1);
    table->last = entry;
}

/* Whether the present call, which `left` already counts, comes straight after a store. */
MEMO_INLINE bool memo_adaptive_just_stored(const struct memo_adaptive *table)
{
    return table->left + 1 == table->left_after_store;
}

MEMO_INLINE enum memo_answer memo_adaptive_peek(struct memo_adaptive *table,
                                                struct memo_shape shape, const uint64_t *key,
                                                uint64_t *value, uintptr_t site)
{
    (void)site;
    const uint64_t *entry;
    if (memo_unlikely(--table->left < 0))
        goto unsure;
    if (memo_chance(table->route == MEMO_FOLLOW, 0.55)) {
        if (memo_unlikely(!memo_adaptive_follow(table, shape, key)))
            goto unsure;
        entry = table->last;
    } else if (memo_chance(table->route == MEMO_ASIDE, 0.55)) {
        if (memo_unlikely(memo_hash(key, shape.key_words) < table->watched_below))
            goto unsure;
        return MEMO_BYPASS;
    } else if (memo_chance(table->route == MEMO_FRONT, 0.6)) {
        entry = memo_front_slot(&table->front, shape, memo_hash(key, shape.key_words));
        if (memo_unlikely(!memo_words_equal(entry, key, shape.key_words)))
            goto unsure;
    } else {
        uint32_t position =
            memo_index_guess(memo_index_probe(&table->log.index, memo_hash(key, shape.key_words)));
        if (memo_unlikely(position >= table->log.count))
            goto unsure;
        entry = memo_log_entry(&table->log, shape, position);
        if (memo_unlikely(!memo_words_equal(entry, key, shape.key_words)))
            goto unsure;
        memo_adaptive_jump(table, shape, entry);
    }
    memo_words_copy(value, entry + shape.key_words, shape.value_words);
    return MEMO_HIT;
unsure:
    table->left++;
    return MEMO_UNSURE;
}

/* After a hit through the index, gets the first route ready for the next calls. */
MEMO_INLINE void memo_adaptive_mend_route(struct memo_adaptive *table, struct memo_shape shape,
                                          const uint64_t *entry, uint64_t hash)
{
    if (table->route == MEMO_FRONT) {
        memcpy(memo_front_slot(&table->front, shape, hash), entry, memo_entries_bytes(shape, 1));
    } else if (table->route == MEMO_FOLLOW && table->log.count > MEMO_SHORT_LOG) {
        for (size_t line = 1; line < 8; line++)
            __builtin_prefetch((const char *)entry + 64 * line);
        if (memo_log_is_thin(&table->log) && memo_adaptive_just_stored(table)) {
            memo_log_rejoin(&table->log, shape, entry, table->fresh);
            table->newest = memo_log_entry(&table->log, shape, table->log.count - 1);
        }
    }
}

MEMO_INLINE const uint64_t *memo_adaptive_find(struct memo_adaptive *table, struct memo_shape shape,
                                               const uint64_t *key, uint64_t hash)
{
    if (table->route == MEMO_ASIDE)
        return NULL;
    if (table->route == MEMO_FOLLOW && memo_adaptive_follow(table, shape, key))
        return table->last;
    if (table->route == MEMO_FRONT &&
        memo_words_equal(memo_front_slot(&table->front, shape, hash), key, shape.key_words))
        return memo_front_slot(&table->front, shape, hash);
    const uint64_t *entry = memo_log_find(&table->log, shape, key, hash);
    if (entry) {
        memo_adaptive_jump(table, shape, entry);
        memo_adaptive_mend_route(table, shape, entry, hash);
    }
    return entry;
}

MEMO_INLINE enum memo_answer memo_adaptive_lookup(struct memo_adaptive *table,
                                                  struct memo_shape shape, const uint64_t *key,
                                                  uint64_t *value, uintptr_t site)
{
    (void)site;
    if (memo_unlikely(!table->left))
        memo_review(table, shape);
    table->left--;
    uint64_t hash = memo_hash(key, shape.key_words);
    const uint64_t *entry = memo_adaptive_find(table, shape, key, hash);
    if (entry) {
        memo_words_copy(value, entry + shape.key_words, shape.value_words);
        return MEMO_HIT;
    }
    table->window.misses++;
    table->awaits_store = true;
    if (memo_unlikely(hash < table->watched_below)) {
        memo_watcher_see(&table->watcher, table->account, hash);
    } else if (memo_unlikely(table->wants_timing)) {
        table->wants_timing = table->phase == MEMO_TIMING;
        memo_stopwatch_start(&table->stopwatch, hash);
        return MEMO_MISS;
    }
    return table->route == MEMO_ASIDE ? MEMO_BYPASS : MEMO_MISS;
}

/* A store that ends a timing, or that follows another: an inner call's, and now its caller's. */
MEMO_OUTLINE void memo_adaptive_notice(struct memo_adaptive *table, struct memo_shape shape,
                                       uint64_t hash)
{
    if (table->stopwatch.running && table->stopwatch.timed_hash == hash)
        memo_stopwatch_stop(&table->stopwatch);
    table->stopwatch.running = false;
    if (!table->awaits_store && !table->always_serves) {
        /* A bypassed call of a recursive function may cost exponentially more than a timed one. */
        table->always_serves = true;
        memo_open_window(table, MEMO_SERVING, MEMO_SHORT_WINDOW);
    }
    if (table->phase == MEMO_TIMING && table->stopwatch.samples >= MEMO_TIMING_CALLS)
        memo_review(table, shape);
}

MEMO_INLINE void memo_adaptive_store(struct memo_adaptive *table, struct memo_shape shape,
                                     const uint64_t *key, const uint64_t *value)
{
    struct memo_log *log = &table->log;
    uint64_t hash = memo_hash(key, shape.key_words);
    if (memo_unlikely(table->stopwatch.running || !table->awaits_store))
        memo_adaptive_notice(table, shape, hash);
    table->awaits_store = false;
    if (memo_unlikely(table->route == MEMO_ASIDE))
        return;
    if (memo_unlikely(log->count >= table->room || memo_log_index_is_full(log)) &&
        !memo_make_room(table, shape))
        return;
    table->fresh = memo_adaptive_just_stored(table) ? table->fresh + 1 : 1;
    table->left_after_store = table->left;
    table->newest = memo_log_entry(log, shape, log->count);
    memo_log_add(log, shape, key, value, hash, table->fresh == 1);
    if (log->count > table->used) {
        table->used++;
        table->window.grown++;
    }
}

static inline void memo_adaptive_clear(struct memo_adaptive *table, struct memo_shape shape)
{
    memo_release_entries(table, shape);
    memo_watcher_release(&table->watcher, table->account);
}

static inline void memo_adaptive_each(const struct memo_adaptive *table, struct memo_shape shape,
                                      memo_visitor *visit, void *context)
{
    for (uint32_t position = 0; position < table->log.count; position++) {
        const uint64_t *entry = memo_log_entry(&table->log, shape, position);
        visit(context, entry, entry + shape.key_words);
    }
}

static inline void memo_adaptive_destroy(struct memo_adaptive *table, struct memo_shape shape)
{
    memo_adaptive_clear(table, shape);
}

#endif
