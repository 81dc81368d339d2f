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
    memset(table, 0, sizeof *table);
    memo_log_init(&table->log);
    table->account = config->account;
    table->stopwatch.clock_ns = config->clock_ns;
    table->always_serves = !config->options[0];
    table->most_entries =
        config->entries && config->entries < UINT32_MAX ? (uint32_t)config->entries : UINT32_MAX;
    /* The timing ends after MEMO_TIMING_CALLS stores; the window bounds the wait for them. */
    memo_open_window(table, shape, table->always_serves ? MEMO_SERVING : MEMO_TIMING,
                     MEMO_SHORT_WINDOW);
}

MEMO_INLINE enum memo_answer memo_adaptive_hit(struct memo_adaptive *table, struct memo_shape shape,
                                               const uint64_t *entry, uint64_t *value)
{
    table->left--;
    table->last = entry;
    memo_words_copy(value, entry + shape.key_words, shape.value_words);
    return MEMO_HIT;
}

MEMO_INLINE enum memo_answer memo_adaptive_indexed_hit(struct memo_adaptive *table,
                                                       struct memo_shape shape,
                                                       const uint64_t *entry, uint64_t *value)
{
    table->window.indexed++;
    table->window.in_order +=
        (uintptr_t)entry - (uintptr_t)table->last <= memo_log_stride(shape) * sizeof *entry;
    return memo_adaptive_hit(table, shape, entry, value);
}

MEMO_INLINE enum memo_answer memo_adaptive_peek(struct memo_adaptive *table,
                                                struct memo_shape shape, const uint64_t *key,
                                                uint64_t *value, uintptr_t site)
{
    (void)site;
    if (memo_unlikely(!table->left))
        return MEMO_UNSURE;
    if (memo_likely(table->follow_end)) {
        const uint64_t *next = table->last + memo_log_stride(shape);
        if (memo_likely(next != table->follow_end && memo_words_equal(next, key, shape.key_words))) {
            __builtin_prefetch((const char *)next + 1024);
            return memo_adaptive_hit(table, shape, next, value);
        }
        if (memo_words_equal(table->last, key, shape.key_words))
            return memo_adaptive_hit(table, shape, table->last, value);
    }
    uint64_t hash = memo_hash(key, shape.key_words);
    if (memo_likely(!table->serves)) {
        if (memo_unlikely(hash < table->watched_below))
            return MEMO_UNSURE;
        table->left--;
        return MEMO_BYPASS;
    }
    uint32_t position = memo_log_guess(&table->log, hash);
    if (memo_unlikely(position >= table->log.count))
        return MEMO_UNSURE;
    const uint64_t *entry = memo_log_entry(&table->log, shape, position);
    if (memo_unlikely(!memo_words_equal(entry, key, shape.key_words)))
        return MEMO_UNSURE;
    return memo_adaptive_indexed_hit(table, shape, entry, value);
}

MEMO_INLINE enum memo_answer memo_adaptive_lookup(struct memo_adaptive *table,
                                                  struct memo_shape shape, const uint64_t *key,
                                                  uint64_t *value, uintptr_t site)
{
    (void)site;
    if (memo_unlikely(!table->left))
        memo_review(table, shape);
    if (table->follow_end) {
        const uint64_t *next = table->last + memo_log_stride(shape);
        if (next != table->follow_end && memo_words_equal(next, key, shape.key_words))
            return memo_adaptive_hit(table, shape, next, value);
        if (memo_words_equal(table->last, key, shape.key_words))
            return memo_adaptive_hit(table, shape, table->last, value);
    }
    uint64_t hash = memo_hash(key, shape.key_words);
    const uint64_t *entry = table->serves ? memo_log_find(&table->log, shape, key, hash) : NULL;
    if (entry)
        return memo_adaptive_indexed_hit(table, shape, entry, value);
    table->left--;
    table->window.misses++;
    table->awaits_store = true;
    if (memo_unlikely(hash < table->watched_below)) {
        memo_watcher_see(&table->watcher, table->account, hash);
    } else if (memo_unlikely(table->wants_timing || table->phase == MEMO_TIMING)) {
        table->wants_timing = false;
        memo_stopwatch_start(&table->stopwatch, hash);
        return MEMO_MISS;
    }
    return table->serves ? MEMO_MISS : MEMO_BYPASS;
}

/* Two stores in a row are an inner call's and then its caller's. */
MEMO_OUTLINE void memo_adaptive_time(struct memo_adaptive *table, struct memo_shape shape,
                                     uint64_t hash)
{
    if (table->stopwatch.running && table->stopwatch.timed_hash == hash)
        memo_stopwatch_stop(&table->stopwatch);
    if (!table->awaits_store && !table->always_serves) {
        /* A bypassed call may then cost exponentially more than any that we time. */
        table->always_serves = true;
        memo_open_window(table, shape, MEMO_SERVING, MEMO_SHORT_WINDOW);
    }
    if (table->phase == MEMO_TIMING && ++table->window.grown == MEMO_TIMING_CALLS)
        memo_review(table, shape);
}

MEMO_INLINE void memo_adaptive_store(struct memo_adaptive *table, struct memo_shape shape,
                                     const uint64_t *key, const uint64_t *value)
{
    uint64_t hash = memo_hash(key, shape.key_words);
    if (memo_unlikely(table->stopwatch.running || !table->awaits_store))
        memo_adaptive_time(table, shape, hash);
    table->awaits_store = false;
    if (memo_unlikely(!table->serves || table->phase == MEMO_TIMING))
        return;
    if (memo_unlikely(table->log.count == table->room) && !memo_make_room(table, shape))
        return;
    const uint64_t *entry = memo_log_add(&table->log, shape, key, value, hash);
    if (memo_unlikely(!entry))
        return;
    if (table->log.count > table->used) {
        table->used++;
        table->window.grown++;
    }
    if (table->follows)
        table->follow_end = entry + memo_log_stride(shape);
}

static inline void memo_adaptive_clear(struct memo_adaptive *table, struct memo_shape shape)
{
    (void)shape;
    memo_release_entries(table);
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
