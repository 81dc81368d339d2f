/*
 * When adaptive serves and when it steps aside. It keeps a balance in cycles: hits pay in, misses
 * and growth draw on it, and it stops serving at zero. It starts again when the watcher sees
 * repeats, or when a small share of the time spent bypassing has saved up for another try.
 */
#ifndef MEMO_STRATEGIES_ADAPTIVE_REVIEW_H
#define MEMO_STRATEGIES_ADAPTIVE_REVIEW_H

#include "impls/strategies/adaptive/growth.h"
#include "impls/strategies/adaptive/route.h"
#include "impls/strategies/adaptive/sites.h"

enum {
    MEMO_MOST_CALLS_BETWEEN_TIMINGS = 1 << 18,
    MEMO_TIMING_WINDOW = 128, /* bounds the wait for results that may be stored */
    MEMO_SHORT_WINDOW = 512,
    MEMO_LONG_WINDOW = 4096,
    MEMO_BLINK_CALLS = 21000,       /* no power of two, which a cycle of arguments often is */
    MEMO_COSTLY_BLINK_CALLS = 7000, /* looks cost it less, and a late return more */
    MEMO_CALLS_BEFORE_BLINKING = 1 << 16,
    MEMO_COSTLY_CALLS_BEFORE_BLINKING = 3 << 19,
    MEMO_WINDOWS_OF_PATIENCE = 64,
    MEMO_GLANCES_A_WATCH = 8,
    MEMO_MOST_GLANCES = 16 * MEMO_GLANCES_A_WATCH,
    MEMO_TRY_ENTRIES = 2048,         /* what one try may spend, in new entries */
    MEMO_FIRST_TRY_CYCLES = 1 << 19, /* a cheap function must have taken this long before it */
    MEMO_UNWATCHED_TO_TRY = 32,
    MEMO_TRY_SHARE = 4096, /* later tries take this part of the function's time */
    MEMO_TRIALS_TO_DECIDE = 4,
    MEMO_LAPS = 3,
    MEMO_CLEAR_MARGIN = 16, /* one part in this many */
    MEMO_MOST_WINDOWS_BETWEEN_TRIALS = 256,
    MEMO_SHORTEST_REST = 1 << 14,
    MEMO_LONGEST_REST = 1 << 21
};

static inline int64_t memo_new_entries_cycles(const struct memo_adaptive *table,
                                              struct memo_shape shape, int64_t entries)
{
    return entries * (memo_miss_cycles(table, shape) + memo_growth_cycles(shape));
}

static inline void memo_serve(struct memo_adaptive *table, int64_t least_balance_cycles)
{
    if (table->balance_cycles < least_balance_cycles)
        table->balance_cycles = least_balance_cycles;
    table->has_paid = table->sites.deserve_try = false;
    table->warm_calls = 0;
    memo_open_window(table, MEMO_SERVING, MEMO_SHORT_WINDOW);
}

/* For repeats that the table cannot turn to profit. Each rest is longer, until serving pays. */
static inline void memo_rest(struct memo_adaptive *table, uint32_t least_calls)
{
    uint32_t calls = memo_smaller(4 * table->rest_calls, MEMO_LONGEST_REST);
    table->rest_calls = calls > least_calls ? calls : least_calls;
    memo_open_window(table, MEMO_RESTING, table->rest_calls);
}

static inline void memo_review_timing(struct memo_adaptive *table, struct memo_shape shape)
{
    int64_t before = memo_call_cycles(&table->stopwatch);
    memo_stopwatch_end_burst(&table->stopwatch);
    if (4 * memo_call_cycles(&table->stopwatch) < 3 * before) /* still falling: look again soon */
        table->calls_between_timings /= 16;
    table->real_calls = 0;
    table->calls_between_timings = memo_smaller(
        2 * table->calls_between_timings + MEMO_SHORT_WINDOW, MEMO_MOST_CALLS_BETWEEN_TIMINGS);
    if (table->interrupted_length) {
        memo_open_window(table, table->interrupted_phase, table->interrupted_length);
        return;
    }
    if (memo_is_costly(table, shape) || table->expected_entries) {
        memo_serve(table,
                   memo_new_entries_cycles(table, shape, memo_trusted_entries(table, shape)));
        return;
    }
    table->balance_cycles = memo_new_entries_cycles(table, shape, MEMO_TRY_ENTRIES);
    memo_open_window(table, MEMO_RESTING,
                     (uint32_t)(MEMO_FIRST_TRY_CYCLES / (memo_call_cycles(&table->stopwatch) + 8)));
}

/*
 * Watching costs a call several cycles, so it goes on without a break only while it may lead to
 * something. A long cycle takes sweeps to show its worth. A set in no order is worth a table only
 * if it is small, and then shows it soon.
 */
static inline bool memo_keeps_watching(struct memo_adaptive *table, struct memo_shape shape)
{
    bool costly = memo_is_costly(table, shape);
    bool is_early = table->idle_calls <=
                    (costly ? MEMO_COSTLY_CALLS_BEFORE_BLINKING : MEMO_CALLS_BEFORE_BLINKING);
    bool is_negligible = memo_call_cycles(&table->stopwatch) > 256 * memo_index_cycles(shape);
    if (is_early || is_negligible || table->unwatched >= MEMO_LONG_WINDOW / MEMO_WATCH_SPACING / 2)
        return true;
    const struct memo_watcher *watcher = &table->watcher;
    if (memo_seen_often_enough(table, shape))
        table->patience = 0;
    else if (watcher->in_order >= MEMO_WATCH_ONE / 2 && watcher->repeats >= MEMO_WATCH_ONE / 4)
        table->patience = MEMO_WINDOWS_OF_PATIENCE;
    if (table->patience) {
        table->patience--;
        return true;
    }
    if (watcher->sightings < MEMO_WATCH_ONE / 16)
        return false;
    if (costly)
        return true;
    if (table->glances < MEMO_GLANCES_A_WATCH)
        return false;
    table->glances -= MEMO_GLANCES_A_WATCH;
    return true;
}

static inline void memo_review_watching(struct memo_adaptive *table, struct memo_shape shape)
{
    int64_t try_cycles = memo_new_entries_cycles(table, shape, MEMO_TRY_ENTRIES);
    table->idle_calls += table->window.length;
    table->balance_cycles +=
        table->window.length * (memo_call_cycles(&table->stopwatch) + 8) / MEMO_TRY_SHARE;
    if (table->log.count > MEMO_NURSERY_ENTRIES && table->idle_calls / 64 > table->log.count)
        memo_release_entries(table, shape);
    /*
     * A few hot keys may all lie outside the slice. It then sees less than its share of calls. A
     * function that is not costly gains only if they make most of the calls.
     */
    table->unwatched += 3 * MEMO_LONG_WINDOW / MEMO_WATCH_SPACING / 4 -
                        (int32_t)table->window.watched * (memo_is_costly(table, shape) ? 1 : 2);
    if (table->unwatched < 0)
        table->unwatched = 0;
    if (!table->window.watched) /* they did for a while, perhaps in one site's turn */
        table->sites.reuse = MEMO_KEYS_OF_REUSE;
    if (table->balance_cycles >= try_cycles || table->unwatched >= MEMO_UNWATCHED_TO_TRY ||
        table->invests || table->sites.deserve_try)
        memo_serve(table, try_cycles);
    else if (memo_keeps_watching(table, shape))
        memo_open_window(table, MEMO_WATCHING, MEMO_LONG_WINDOW);
    else
        memo_open_window(table, MEMO_BLINKING,
                         memo_is_costly(table, shape) ? MEMO_COSTLY_BLINK_CALLS : MEMO_BLINK_CALLS);
}

static inline bool memo_trial_is_due(struct memo_adaptive *table, struct memo_shape shape,
                                     uint32_t hits)
{
    const struct memo_window *window = &table->window;
    int64_t worst_cycles =
        ((table->route == MEMO_FRONT ? hits : window->indexed) + window->misses + window->spared) *
            memo_worst_index_cycles(&table->log, shape) +
        window->misses * memo_miss_cycles(table, shape) + memo_mixing_cycles(table, hits) +
        MEMO_MIXING_CYCLES * (int64_t)memo_smaller(hits, window->spared) +
        hits * (4 + memo_follow_cycles(shape));
    if (hits * memo_call_cycles(&table->stopwatch) > worst_cycles) {
        table->rest_calls = 0;
        return false;
    }
    /* While the log grows or the cache fills, the clock would see the price and not the use. */
    if (window->grown > hits / 64 || table->warm_calls < table->log.count || table->awaits_front ||
        !table->windows_on_route)
        return false;
    return !table->windows_until_trial || !--table->windows_until_trial;
}

static inline void memo_stop_serving(struct memo_adaptive *table, struct memo_shape shape)
{
    bool lured =
        !table->has_paid && table->idle_calls &&
        (table->watcher.sightings >= MEMO_WATCH_ONE || table->unwatched >= MEMO_UNWATCHED_TO_TRY);
    table->unwatched = 0;
    table->balance_cycles = 0;
    table->watcher.sightings = 0;
    memo_put_sites_on_probation(&table->sites);
    if (lured && table->recycled) /* full, and of entries that nobody asks for */
        memo_release_entries(table, shape);
    if (lured)
        memo_rest(table, MEMO_SHORTEST_REST);
    else
        memo_open_window(table, MEMO_WATCHING, MEMO_LONG_WINDOW);
}

static inline void memo_review_serving(struct memo_adaptive *table, struct memo_shape shape)
{
    const struct memo_window *window = &table->window;
    uint32_t hits = memo_window_calls(table) - window->misses - window->spared;
    int64_t gain = hits * (memo_call_cycles(&table->stopwatch) - memo_hit_cycles(table, shape)) -
                   (window->indexed + window->spared) * memo_index_cycles(shape) -
                   window->misses * memo_miss_cycles(table, shape) -
                   (table->invests ? 0 : memo_mixing_cycles(table, hits));
    /* Storing keys that are known to repeat is an investment, and is not held against the table. */
    if (table->invests)
        table->balance_cycles += gain + window->grown * memo_miss_cycles(table, shape);
    else
        table->balance_cycles += gain - window->grown * memo_growth_cycles(shape);
    memo_judge_sparseness(table);
    int64_t most_cycles = memo_new_entries_cycles(table, shape, memo_trusted_entries(table, shape));
    if (table->balance_cycles > most_cycles)
        table->balance_cycles = most_cycles;
    table->real_calls += hits / (64 + table->stopwatch.call_cycles / 64);
    table->warm_calls = memo_smaller(table->warm_calls + hits, MEMO_MOST_POSITIONS);
    if (gain > 0) {
        table->has_paid = true;
        table->idle_calls = 0;
        memo_extend_trust(table, shape);
    }
    if (hits > window->misses / 8)
        table->sites.reuse = MEMO_KEYS_OF_REUSE;
    if (hits || window->misses)
        memo_choose_route(table, shape, hits);
    /* Hits with no estimated gain drain the balance only slowly, whatever they really cost. */
    bool of_use = gain > 0 || hits > window->misses;

    /* One hit in a recursion may save exponentially more than any call that we could time. */
    table->always_serves =
        table->never_bypasses || (table->recursive && hits > window->misses / 16);

    table->sites.spared_calls += window->spared;
    if (table->sites.spared_calls >= (table->always_serves ? 1 : MEMO_CALLS_TO_PROBATION))
        memo_put_sites_on_probation(&table->sites);

    if (table->always_serves)
        memo_open_window(table, MEMO_SERVING, MEMO_LONG_WINDOW);
    else if (table->balance_cycles <= 0)
        memo_stop_serving(table, shape);
    else if (of_use && memo_trial_is_due(table, shape, hits))
        memo_open_window(table, MEMO_TRIAL_ON, MEMO_SHORT_WINDOW);
    else
        memo_open_window(table, MEMO_SERVING,
                         of_use && table->windows_on_route
                             ? memo_smaller(2 * window->length, MEMO_LONG_WINDOW)
                             : (uint32_t)MEMO_SHORT_WINDOW);
}

static inline uint64_t memo_ps_per_call(const struct memo_adaptive *table)
{
    return (table->stopwatch.clock_ns() - table->window.started_ns) * 1000 /
           memo_window_calls(table);
}

/*
 * Each side of a trial is judged by its quickest lap. That leaves out interrupts, the program's
 * other phases, and the first lap, in which caches and predictors still serve the other side.
 * Returns whether the side is complete.
 */
static inline bool memo_end_lap(struct memo_adaptive *table, uint64_t *quickest_ps)
{
    uint64_t ps = memo_ps_per_call(table);
    if (!table->laps || ps < *quickest_ps)
        *quickest_ps = ps;
    table->laps = (table->laps + 1) % MEMO_LAPS;
    if (table->laps)
        memo_open_window(table, table->phase, MEMO_SHORT_WINDOW);
    return !table->laps;
}

/*
 * Both sides held the program's own work, so this sees what no estimate can: caches, overlap,
 * mispredicted branches. That work also varies, so a win counts twice as much as a loss. Either
 * counts twice again if it is clear.
 */
static inline void memo_review_trial(struct memo_adaptive *table)
{
    uint64_t on = table->trial_on_ps, off = table->trial_off_ps;
    if (on <= off) {
        table->trials_lost -= on + on / MEMO_CLEAR_MARGIN < off ? 4 : 2;
        if (table->trials_lost <= -MEMO_TRIALS_TO_DECIDE) {
            table->trials_lost = -MEMO_TRIALS_TO_DECIDE;
            table->rest_calls = 0;
            table->windows_between_trials = memo_smaller(4 * table->windows_between_trials + 8,
                                                         MEMO_MOST_WINDOWS_BETWEEN_TRIALS);
        }
        table->windows_until_trial = table->windows_between_trials;
    } else {
        table->trials_lost += off + off / MEMO_CLEAR_MARGIN < on ? 2 : 1;
        if (table->trials_lost >= MEMO_TRIALS_TO_DECIDE) {
            table->trials_lost = 0;
            memo_rest(table, 8 * MEMO_SHORTEST_REST + 16 * table->log.count);
            return;
        }
        if (table->trials_lost > 0)
            table->windows_between_trials = 0;
        table->windows_until_trial = table->log.count / (4 * MEMO_LONG_WINDOW);
    }
    memo_open_window(table, MEMO_SERVING, MEMO_SHORT_WINDOW);
}

/* A table that lost its trials gets new ones. One that found no use waits for a sign again. */
static inline void memo_review_rest(struct memo_adaptive *table, struct memo_shape shape)
{
    if (table->balance_cycles > 0)
        memo_serve(table, memo_new_entries_cycles(table, shape, MEMO_TRY_ENTRIES / 4));
    else
        memo_open_window(table, MEMO_WATCHING, MEMO_LONG_WINDOW);
}

MEMO_OUTLINE void memo_review(struct memo_adaptive *table, struct memo_shape shape)
{
    table->real_calls += table->route == MEMO_ASIDE ? table->window.length : table->window.misses;
    table->invests = memo_repeats_repay(table, shape);
    switch (table->phase) {
    case MEMO_TIMING:
        memo_review_timing(table, shape);
        break;
    case MEMO_SERVING:
        memo_review_serving(table, shape);
        break;
    case MEMO_TRIAL_ON:
        if (memo_end_lap(table, &table->trial_on_ps))
            memo_open_window(table, MEMO_TRIAL_OFF, MEMO_SHORT_WINDOW);
        break;
    case MEMO_TRIAL_OFF:
        if (memo_end_lap(table, &table->trial_off_ps))
            memo_review_trial(table);
        break;
    case MEMO_WATCHING:
    case MEMO_GLANCING:
        memo_review_watching(table, shape);
        break;
    case MEMO_BLINKING:
        table->glances = memo_smaller(table->glances + 1, MEMO_MOST_GLANCES);
        memo_open_window(table, MEMO_GLANCING, MEMO_LONG_WINDOW / MEMO_GLANCE_WIDENING);
        break;
    case MEMO_RESTING:
        memo_review_rest(table, shape);
        break;
    }
    if (table->phase != MEMO_TIMING && table->watched_below && !table->always_serves &&
        table->real_calls >= table->calls_between_timings) {
        table->interrupted_phase = table->phase;
        table->interrupted_length = table->window.length;
        memo_open_window(table, MEMO_TIMING, MEMO_TIMING_WINDOW);
    }
    memo_aim(table, shape);
}

#endif
