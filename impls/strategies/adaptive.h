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
#define MEMO_adaptive_LEAVES 1
#define MEMO_adaptive_SPARES 1
#define MEMO_adaptive_TIMES 1
#define MEMO_adaptive_FOLLOWS 1
#define MEMO_adaptive_AMENDS 1
#define MEMO_adaptive_BORROWS 1

enum {
    MEMO_PREFETCH_BYTES = 1024 /* ahead of the cursor */
};

static const struct memo_option memo_adaptive_options[] = {
    {"bypass", 1, 0, 1, "step aside where the table does not pay", NULL},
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
    memo_place_cursor(table, shape, 0);
    table->account = config->account;
    table->stopwatch.clock_ns = config->clock_ns;
    table->always_serves = table->never_bypasses = !config->options[0];
    table->most_entries =
        config->entries && config->entries < UINT32_MAX ? (uint32_t)config->entries : UINT32_MAX;
    table->expected_entries = config->expected_entries;
    table->trusted = 2 * memo_smaller(config->expected_entries,
                                      MEMO_MOST_EXPECTED_BYTES / memo_entries_bytes(shape, 1));
    memo_open_window(table, table->always_serves ? MEMO_SERVING : MEMO_TIMING, MEMO_TIMING_WINDOW);
    memo_aim(table, shape);
}

MEMO_INLINE void memo_adaptive_jump(struct memo_adaptive *table, struct memo_shape shape,
                                    const uint64_t *entry)
{
    const uint64_t *next = entry + memo_stride(shape);
    table->window.indexed++;
    table->window.in_order +=
        (entry == table->cursor) | ((next == table->cursor) & memo_follows_repeats(table));
    table->cursor = next;
}

/* Whether the present call, which `left` already counts, comes straight after a store. */
MEMO_INLINE bool memo_adaptive_just_stored(const struct memo_adaptive *table)
{
    return (uint32_t)table->left + 1 == table->left_after_store;
}

/* Counts a call against the window, unless that is over. */
MEMO_INLINE bool memo_adaptive_take_call(struct memo_adaptive *table)
{
    if (memo_likely(--table->left >= 0))
        return true;
    table->left = 0;
    return false;
}

MEMO_INLINE enum memo_answer memo_adaptive_step_aside(struct memo_adaptive *table,
                                                      struct memo_shape shape, const uint64_t *key)
{
    if (memo_unlikely(memo_hash(key, shape.key_words) < table->watched_below))
        return MEMO_UNSURE;
    return memo_adaptive_take_call(table) ? MEMO_BYPASS : MEMO_UNSURE;
}

/* A call from a site that is off does not end a run of stores. */
MEMO_INLINE void memo_adaptive_count_spared(struct memo_adaptive *table)
{
    table->window.spared++;
    table->left_after_store--;
}

MEMO_INLINE bool memo_adaptive_spares(struct memo_adaptive *table, struct memo_shape shape,
                                      const uint64_t *key, uintptr_t site)
{
    if (!memo_site_is_off(&table->sites, (uint32_t)site) ||
        memo_adaptive_step_aside(table, shape, key) == MEMO_UNSURE)
        return false;
    memo_adaptive_count_spared(table);
    return true;
}

MEMO_INLINE enum memo_answer memo_adaptive_hit(struct memo_shape shape, const uint64_t *entry,
                                               uint64_t *value)
{
    memo_words_copy(value, entry + shape.key_words, shape.value_words);
    return MEMO_HIT;
}

MEMO_INLINE enum memo_answer memo_adaptive_peek_front(struct memo_adaptive *table,
                                                      struct memo_shape shape, const uint64_t *key,
                                                      uint64_t *value)
{
    uint64_t hash = memo_hash(key, shape.key_words);
    const uint64_t *entry = memo_front_home(&table->front, shape, hash);
    if (memo_unlikely(!memo_words_equal(entry, key, shape.key_words))) {
        entry = memo_front_find(&table->front, shape, key, hash);
        if (!entry)
            return MEMO_UNSURE;
    }
    if (memo_unlikely(!memo_adaptive_take_call(table)))
        return MEMO_UNSURE;
    return memo_adaptive_hit(shape, entry, value);
}

/* The entry that is tried off the front when the call is not the next in the log; or NULL. */
MEMO_INLINE const uint64_t *memo_adaptive_candidate(const struct memo_adaptive *table,
                                                    struct memo_shape shape, const uint64_t *key)
{
    if (table->stop > MEMO_INDEX)
        return table->cursor - memo_stride(shape); /* the last argument again? */
    uint32_t position =
        memo_index_guess(memo_index_probe(&table->log.index, memo_hash(key, shape.key_words)));
    return position < table->log.count ? memo_log_entry(&table->log, shape, position) : NULL;
}

/* A taken branch costs as much as the rest of a hit, so the chances here decide the layout. */
MEMO_INLINE enum memo_answer memo_adaptive_peek(struct memo_adaptive *table,
                                                struct memo_shape shape, const uint64_t *key,
                                                uint64_t *value, uintptr_t site)
{
    (void)site;
    bool front_first = shape.cheap && memo_suits_front(shape);
    if (front_first && memo_chance(table->stop == MEMO_FRONT, 0.55))
        return memo_adaptive_peek_front(table, shape, key, value);
    const uint64_t *entry = table->cursor;
    if (memo_chance((uintptr_t)entry < table->stop, 0.55)) {
        if (memo_chance(memo_words_equal(entry, key, shape.key_words), 0.99)) {
            table->cursor = entry + memo_stride(shape);
            __builtin_prefetch((const char *)entry + MEMO_PREFETCH_BYTES);
            return memo_adaptive_hit(shape, entry, value);
        }
    } else if (!front_first && memo_suits_front(shape) &&
               memo_chance(table->stop == MEMO_FRONT, 0.7)) {
        return memo_adaptive_peek_front(table, shape, key, value);
    } else if (memo_chance(table->stop == MEMO_ASIDE, 0.6)) {
        return memo_adaptive_step_aside(table, shape, key);
    }
    entry = memo_adaptive_candidate(table, shape, key);
    if (memo_unlikely(!entry || !memo_words_equal(entry, key, shape.key_words) ||
                      !memo_adaptive_take_call(table)))
        return MEMO_UNSURE;
    if (table->stop == MEMO_INDEX)
        memo_adaptive_jump(table, shape, entry);
    return memo_adaptive_hit(shape, entry, value);
}

/* After a hit through the index, gets the route ready for the next calls. */
MEMO_INLINE void memo_adaptive_mend_route(struct memo_adaptive *table, struct memo_shape shape,
                                          const uint64_t *entry, uint64_t hash)
{
    if (table->route == MEMO_FRONT)
        memo_front_add(&table->front, shape, entry, hash);
    if (table->route != MEMO_FOLLOW)
        return;
    if (table->log.count > MEMO_SHORT_LOG)
        for (size_t line = 1; line < MEMO_PREFETCH_BYTES / 64; line++)
            __builtin_prefetch((const char *)entry + 64 * line);
    if (memo_log_is_thin(&table->log) && memo_adaptive_just_stored(table))
        memo_log_rejoin(&table->log, shape, entry, table->fresh);
    memo_aim(table, shape);
}

/* What peek tries: a mechanism need not peek, and peek stops short of new entries and of a review.
 */
MEMO_INLINE const uint64_t *memo_adaptive_on_route(struct memo_adaptive *table,
                                                   struct memo_shape shape, const uint64_t *key,
                                                   uint64_t hash)
{
    if (table->route == MEMO_FRONT)
        return memo_front_find(&table->front, shape, key, hash);
    if (table->route != MEMO_FOLLOW)
        return NULL;
    const uint64_t *next = table->cursor, *last = next - memo_stride(shape);
    if (next == memo_log_entry(&table->log, shape, table->log.count) ||
        !memo_words_equal(next, key, shape.key_words))
        return memo_words_equal(last, key, shape.key_words) ? last : NULL;
    table->cursor += memo_stride(shape);
    table->left++; /* it counts as followed instead */
    memo_count_followed(table, shape);
    memo_aim(table, shape);
    return next;
}

/*
 * Even a thin index costs a cache miss. So deep in a run of new arguments it is asked only about
 * anchors, and about every so many others, in case a few that are no anchors have begun to repeat.
 */
MEMO_INLINE bool memo_adaptive_asks_index(const struct memo_adaptive *table, uint64_t hash)
{
    return table->route != MEMO_ASIDE &&
           (table->route != MEMO_FOLLOW || table->fresh < MEMO_LONG_RUN ||
            table->fresh % MEMO_LONG_RUN == 0 || !memo_adaptive_just_stored(table) ||
            memo_log_must_index(&table->log, table->log.count, hash));
}

MEMO_INLINE enum memo_answer memo_adaptive_lookup(struct memo_adaptive *table,
                                                  struct memo_shape shape, const uint64_t *key,
                                                  uint64_t *value, uintptr_t site)
{
    memo_count_followed(table, shape);
    if (memo_unlikely(!table->left || table->window.followed >= table->window.length))
        memo_review(table, shape);
    table->left--;
    uint64_t hash = memo_hash(key, shape.key_words);
    const uint64_t *entry = memo_adaptive_on_route(table, shape, key, hash);
    if (!entry && table->route != MEMO_ASIDE &&
        memo_unlikely(memo_site_is_off(&table->sites, (uint32_t)site))) {
        memo_adaptive_count_spared(table);
        if (hash < table->watched_below)
            memo_watch(table, shape, hash, (uint32_t)site);
        return MEMO_BYPASS;
    }
    if (!entry && memo_adaptive_asks_index(table, hash)) {
        entry = memo_log_find(&table->log, shape, key, hash);
        if (entry) {
            memo_adaptive_jump(table, shape, entry);
            memo_adaptive_mend_route(table, shape, entry, hash);
        }
    }
    if (entry)
        return memo_adaptive_hit(shape, entry, value);
    table->window.misses++;
    table->awaits_store = true;
    if (table->sites.last != (uint32_t)site) {
        table->sites.several = table->sites.last;
        table->sites.last = (uint32_t)site;
    }
    if (memo_unlikely(hash < table->watched_below)) {
        if (table->phase == MEMO_TIMING) {
            memo_stopwatch_start(&table->stopwatch, hash);
            return MEMO_MISS;
        }
        memo_watch(table, shape, hash, (uint32_t)site);
    }
    return table->route == MEMO_ASIDE ? MEMO_BYPASS : MEMO_MISS;
}

static inline bool memo_adaptive_follows(const struct memo_adaptive *table, struct memo_shape shape,
                                         const uint64_t *key)
{
    if (table->route != MEMO_FOLLOW)
        return false;
    const uint64_t *next = table->cursor;
    return memo_words_equal(next - memo_stride(shape), key, shape.key_words) ||
           (next != memo_log_entry(&table->log, shape, table->log.count) &&
            memo_words_equal(next, key, shape.key_words));
}

MEMO_INLINE uint32_t memo_adaptive_leave(struct memo_adaptive *table, struct memo_shape shape)
{
    (void)shape;
    if (table->route != MEMO_ASIDE || table->watched_below)
        return 0;
    uint32_t calls = (uint32_t)table->left;
    table->left = 0;
    return calls;
}

MEMO_INLINE void memo_adaptive_calling(struct memo_adaptive *table, uint32_t guard_cycles)
{
    if (memo_likely(!table->stopwatch.running))
        return;
    table->guard_cycles = (7 * table->guard_cycles + guard_cycles) / 8;
    memo_stopwatch_start(&table->stopwatch, table->stopwatch.timed_hash);
}

MEMO_INLINE void memo_adaptive_returned(struct memo_adaptive *table)
{
    if (memo_unlikely(table->stopwatch.running))
        table->stopwatch.stopped_ns = table->stopwatch.clock_ns();
}

/* A store that ends a timing, or that follows another: an inner call's, and now its caller's.
 * Returns whether to store: a timed call was not looked up, so it may be in the log. */
MEMO_OUTLINE bool memo_adaptive_notice(struct memo_adaptive *table, struct memo_shape shape,
                                       uint64_t hash)
{
    bool timed_enough = table->stopwatch.running && table->stopwatch.timed_hash == hash &&
                        table->phase == MEMO_TIMING && memo_stopwatch_stop(&table->stopwatch);
    table->stopwatch.running = false;
    if (!table->awaits_store && !table->recursive) {
        table->always_serves = table->recursive = true;
        memo_open_window(table, MEMO_SERVING, MEMO_SHORT_WINDOW);
        memo_aim(table, shape);
        return true;
    }
    if (timed_enough)
        memo_review(table, shape);
    return !timed_enough;
}

MEMO_INLINE void memo_adaptive_store(struct memo_adaptive *table, struct memo_shape shape,
                                     const uint64_t *key, const uint64_t *value)
{
    struct memo_log *log = &table->log;
    uint64_t hash = memo_hash(key, shape.key_words);
    bool stores = memo_likely(!table->stopwatch.running && table->awaits_store) ||
                  memo_adaptive_notice(table, shape, hash);
    table->awaits_store = false;
    if (memo_unlikely(!stores || table->route == MEMO_ASIDE))
        return;
    if (memo_unlikely(log->count >= table->room || memo_log_index_is_full(log)) &&
        !memo_make_room(table, shape))
        return;
    table->fresh = memo_adaptive_just_stored(table) ? table->fresh + 1 : 1;
    table->left_after_store = (uint32_t)table->left;
    memo_log_add(log, shape, key, value, hash,
                 table->fresh % MEMO_LONG_RUN == 1 || table->route != MEMO_FOLLOW);
    if (memo_unlikely(log->count == 1))
        memo_place_cursor(table, shape, 1);
    if (log->count > table->used) {
        table->used++;
        table->window.grown++;
    }
}

static inline void memo_adaptive_amend(struct memo_adaptive *table, struct memo_shape shape,
                                       const uint64_t *key, const uint64_t *value)
{
    if (!table->log.count)
        return;
    uint64_t hash = memo_hash(key, shape.key_words);
    const uint64_t *entry = table->cursor - memo_stride(shape); /* a thin index may lack it */
    if (!memo_words_equal(entry, key, shape.key_words) &&
        !(entry = memo_log_find(&table->log, shape, key, hash)))
        return;
    memo_words_copy((uint64_t *)entry + shape.key_words, value, shape.value_words);
    if (table->front.slots)
        memo_front_add(&table->front, shape, entry, hash);
}

MEMO_INLINE void memo_adaptive_borrow(struct memo_adaptive *table, const uint64_t *next,
                                      const uint64_t *end)
{
    table->cursor = next;
    table->stop = (uintptr_t)end;
    table->left = 1 << 20; /* repeats of the last argument */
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
