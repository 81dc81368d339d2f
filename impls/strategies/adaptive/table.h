/* adaptive's state, and the switches that the hit path reads. */
#ifndef MEMO_STRATEGIES_ADAPTIVE_TABLE_H
#define MEMO_STRATEGIES_ADAPTIVE_TABLE_H

#include "impls/strategies/adaptive/log.h"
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

/* What happened in the present window. */
struct memo_window {
    uint32_t indexed;  /* hits that needed the index */
    uint32_t in_order; /* of those, the ones that following would have found */
    uint32_t misses;
    uint32_t grown; /* entries stored in memory not used before */
    uint32_t calls;
    uint64_t started_ns; /* in trials */
};

struct memo_adaptive {
    /* The hit path reads no further than `window`. */
    uint32_t left; /* calls until the review */
    bool serves;
    const uint64_t *last;       /* the entry last found or stored; valid while log.count > 0 */
    const uint64_t *follow_end; /* the end of the log while we follow it, else NULL */
    uint64_t watched_below;     /* MEMO_WATCH_SLICE, or 0 */
    struct memo_log log;
    struct memo_window window;

    enum memo_phase phase;
    bool follows;
    bool always_serves; /* by option, or because the function is recursive */
    bool awaits_store;
    bool wants_timing;
    bool has_paid; /* since it last began to serve */

    uint32_t room;         /* entries that may be stored before memo_make_room is asked */
    uint32_t used;         /* the most that the log has held */
    uint32_t trusted;      /* the size up to which it may grow with no sign of repeats */
    uint32_t most_entries; /* MEMO_ENTRIES */
    uint32_t recycled;     /* entries dropped since the log last grew */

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

/* After any change to the log's length or place, or to `serves` or `follows`. */
MEMO_INLINE void memo_aim_cursor(struct memo_adaptive *table, struct memo_shape shape)
{
    const struct memo_log *log = &table->log;
    table->follow_end = table->serves && table->follows && log->count
                            ? memo_log_entry(log, shape, log->count)
                            : NULL;
}

static inline void memo_open_window(struct memo_adaptive *table, struct memo_shape shape,
                                    enum memo_phase phase, uint32_t calls)
{
    memset(&table->window, 0, sizeof table->window);
    table->phase = phase;
    table->left = table->window.calls = calls;
    table->serves = phase <= MEMO_TRIAL_ON;
    table->watched_below = phase == MEMO_SERVING || phase == MEMO_WATCHING ? MEMO_WATCH_SLICE : 0;
    memo_aim_cursor(table, shape);
    if (phase == MEMO_TRIAL_ON || phase == MEMO_TRIAL_OFF)
        table->window.started_ns = table->stopwatch.clock_ns();
}

static inline void memo_release_entries(struct memo_adaptive *table)
{
    memo_log_release(&table->log, table->account);
    table->last = table->follow_end = NULL;
    table->room = table->used = table->trusted = table->recycled = 0;
}

#endif
