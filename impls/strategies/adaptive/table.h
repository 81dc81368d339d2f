/* adaptive's state, and the switches that the path of a call reads. */
#ifndef MEMO_STRATEGIES_ADAPTIVE_TABLE_H
#define MEMO_STRATEGIES_ADAPTIVE_TABLE_H

#include "impls/strategies/adaptive/front.h"
#include "impls/strategies/adaptive/stopwatch.h"
#include "impls/strategies/adaptive/watcher.h"

/* Calls are taken in windows, each in one phase. A review at its end chooses the next. */
enum memo_phase {
    MEMO_TIMING,    /* the first calls: what does the function cost? */
    MEMO_SERVING,   /* looking up and storing */
    MEMO_TRIAL_ON,  /* serving, against the clock */
    MEMO_TRIAL_OFF, /* bypassing, against the clock */
    MEMO_WATCHING,  /* bypassing, with the watcher on */
    MEMO_RESTING    /* bypassing, and nothing else */
};

/* Where a look-up goes first. If the front or following fails, it goes on to the index. */
enum memo_route {
    MEMO_ASIDE,
    MEMO_FOLLOW, /* needs a log that is not empty */
    MEMO_FRONT,  /* needs a front */
    MEMO_INDEX
};

/* What happened in the present window. */
struct memo_window {
    uint32_t indexed; /* hits that needed the index */
    uint32_t misses;
    uint32_t in_order; /* of the indexed hits, those that following would have found */
    uint32_t grown;    /* entries stored in memory not used before */
    uint32_t calls;
    uint64_t started_ns; /* in trials */
};

struct memo_adaptive {
    /* Peek reads no further than `window`. */
    int32_t left; /* calls until the review */
    enum memo_route route;
    const uint64_t *last;   /* the entry last found; within the log, unless that is empty */
    const uint64_t *newest; /* the log's last entry */
    uint64_t watched_below; /* MEMO_WATCH_SLICE, or 0 */
    struct memo_front front;
    struct memo_log log;
    struct memo_window window;

    enum memo_phase phase;
    bool always_serves; /* by option, or because the function is recursive */
    bool awaits_store;
    bool wants_timing;
    bool has_paid; /* since it last began to serve */

    enum memo_route best_route; /* for the next window that serves */
    uint32_t windows_on_route;
    uint32_t front_wait_hits; /* unordered hits before a front is built, or tried again */
    uint32_t unordered_hits;

    int32_t left_after_store; /* differs from `left` once another call has come between */
    uint32_t fresh;           /* entries stored since the last hit */
    uint32_t room;            /* the count at which memo_make_room is asked */
    uint32_t used;            /* the most that the log has held */
    uint32_t trusted;         /* the size up to which it may grow with no sign of repeats */
    uint32_t most_entries;    /* MEMO_ENTRIES */
    uint32_t recycled;        /* entries dropped since the log last grew */

    int64_t balance_cycles;
    uint64_t idle_calls; /* since the table last paid */
    uint32_t rest_calls; /* the length of the last rest */
    uint32_t windows_between_trials, windows_until_trial;
    uint32_t trial_on_ns;
    int32_t trials_lost; /* less those won, within bounds */

    struct memo_stopwatch stopwatch;
    struct memo_watcher watcher;
    struct memo_account *account;
};

/* After the log has moved or become shorter. */
static inline void memo_place_cursor(struct memo_adaptive *table, struct memo_shape shape,
                                     uint32_t position)
{
    const struct memo_log *log = &table->log;
    if (log->count) {
        table->newest = memo_log_entry(log, shape, log->count - 1);
        table->last = memo_log_entry(log, shape, memo_smaller(position, log->count - 1));
        return;
    }
    table->last = table->newest = log->entries;
    table->best_route = MEMO_INDEX;
    if (table->route != MEMO_ASIDE)
        table->route = MEMO_INDEX;
}

static inline void memo_open_window(struct memo_adaptive *table, enum memo_phase phase,
                                    uint32_t calls)
{
    memset(&table->window, 0, sizeof table->window);
    table->phase = phase;
    table->window.calls = calls;
    table->left_after_store += (int32_t)calls - table->left;
    table->left = (int32_t)calls;
    table->route = phase == MEMO_SERVING || phase == MEMO_TRIAL_ON ? table->best_route : MEMO_ASIDE;
    table->watched_below = phase == MEMO_SERVING || phase == MEMO_WATCHING ? MEMO_WATCH_SLICE : 0;
    if (phase == MEMO_TRIAL_ON || phase == MEMO_TRIAL_OFF)
        table->window.started_ns = table->stopwatch.clock_ns();
}

static inline void memo_release_entries(struct memo_adaptive *table, struct memo_shape shape)
{
    memo_log_release(&table->log, shape, table->account);
    memo_front_release(&table->front, shape, table->account);
    memo_place_cursor(table, shape, 0);
    table->room = table->used = table->trusted = table->recycled = table->fresh = 0;
}

#endif
