/* adaptive's state, and the switches that the path of a call reads. */
#ifndef MEMO_STRATEGIES_ADAPTIVE_TABLE_H
#define MEMO_STRATEGIES_ADAPTIVE_TABLE_H

#include "impls/strategies/adaptive/front.h"
#include "impls/strategies/adaptive/stopwatch.h"
#include "impls/strategies/adaptive/watcher.h"

/* Calls are taken in windows, each in one phase. A review at its end chooses the next. */
enum memo_phase {
    MEMO_TIMING,    /* a few calls in a row: what does the function cost? */
    MEMO_SERVING,   /* looking up and storing */
    MEMO_TRIAL_ON,  /* serving, against the clock */
    MEMO_TRIAL_OFF, /* bypassing, against the clock */
    MEMO_WATCHING,  /* bypassing, with the watcher on */
    MEMO_BLINKING,  /* bypassing, between two looks that show nothing */
    MEMO_GLANCING,  /* a short watch, of a wider slice, after a blink */
    MEMO_RESTING    /* bypassing, and nothing else */
};

/* Where a look-up goes first. If the front or following fails, it goes on to the index. */
enum memo_route {
    MEMO_ASIDE,
    MEMO_FRONT, /* needs a front */
    MEMO_INDEX,
    MEMO_FOLLOW /* needs a log that is not empty */
};

/* What happened in the present window. It ends after `length` followed hits, or other calls. */
struct memo_window {
    uint32_t indexed; /* hits that needed the index */
    uint32_t misses;
    uint32_t spared;   /* calls from sites that are off: neither hits nor misses */
    uint32_t in_order; /* of the indexed hits, those that following would have found */
    uint32_t followed;
    uint32_t interruptions; /* of followed hits, by other calls */
    uint32_t watched;
    uint32_t grown; /* entries stored in memory not used before */
    uint32_t length;
    uint64_t started_ns; /* in trials, and while serving has not paid */
};

/* A call site, known by the low half of its address. See sites.h. */
struct memo_site {
    uint32_t id;
    int32_t
        debt_cycles;  /* what its watched keys cost as misses, less what their repeats would save */
    uint8_t pardons;  /* how often repeats have turned it on again */
    uint8_t new_keys; /* in a row, while off */
    bool was_off, purged;
};

struct memo_sites {
    uint32_t off[MEMO_SITES]; /* ids, each at its memo_off_place */
    uint32_t last;            /* to miss */
    bool several;
    bool deserve_try;      /* one has been turned off for the first time */
    uint32_t reuse;        /* above 0 while there is some to protect */
    uint32_t spared_calls; /* since the last probation */
    struct memo_site known[MEMO_SITES];
};

struct memo_adaptive {
    /* Peek reads no further than `window`. */
    const uint64_t *cursor; /* the entry after the last one found; at most the log's end */
    uintptr_t stop; /* peek follows while the cursor is below this; on other routes, the route */
    int32_t left;   /* calls, other than followed hits, until the review */
    enum memo_route route;
    uint64_t watched_below; /* peek bypasses no hash below this */
    struct memo_front front;
    struct memo_log log;
    struct memo_window window;

    const uint64_t *counted_cursor; /* followed hits are counted by how far the cursor has come */
    enum memo_phase phase;
    bool never_bypasses; /* by option */
    bool recursive;
    bool always_serves; /* for either reason */
    bool awaits_store;
    bool invests;  /* stores keys because the watcher has seen them repeat */
    bool has_paid; /* since it last began to serve */

    enum memo_route best_route; /* for the next window that serves */
    uint32_t windows_on_route;
    uint32_t front_windows;  /* how many of them the front may have */
    uint32_t unordered_hits; /* since a front was last built */
    uint32_t short_runs;     /* that the thin index has caught late */
    bool awaits_front;
    uint32_t recent_hits, recent_jumps;

    uint32_t left_after_store; /* differs from `left` once another call has come between */
    uint32_t fresh;            /* entries stored since the last hit */
    uint32_t room;             /* the count at which memo_make_room is asked */
    uint32_t used;             /* the most that the log has held */
    uint32_t trusted;          /* the size up to which it may grow with no sign of repeats */
    uint32_t most_entries;     /* MEMO_ENTRIES */
    uint32_t expected_entries; /* by a profile */
    uint32_t recycled;         /* entries dropped since the log last grew */
    uint32_t sparse_windows;   /* in a row, in which the function took little of the time */

    int64_t balance_cycles;
    uint64_t idle_calls; /* since the table last paid */
    int32_t unwatched;   /* how far the watcher has lately seen fewer keys than its share */
    uint32_t patience;   /* windows to watch, through the parts of a cycle that glances missed */
    uint32_t glances;    /* saved up, to pay for watching repeats that come in no order */
    uint32_t warm_calls; /* hits since it last began to serve */
    uint32_t rest_calls; /* the length of the last rest */
    uint32_t windows_between_trials, windows_until_trial;
    uint64_t trial_on_ps, trial_off_ps; /* a call, in each side's quickest lap */
    uint32_t laps;                      /* of this side, so far */
    int32_t trials_lost;                /* less those won, within bounds */

    /* Timing interrupts the phases, more and more rarely. Hits count for little towards the next.
     */
    enum memo_phase interrupted_phase;
    uint32_t interrupted_length; /* 0 during the first timing */
    uint32_t calls_between_timings;
    uint32_t real_calls; /* since the last */

    uint32_t guard_cycles; /* what the mechanism adds to a miss: a moving mean of timed calls */
    struct memo_stopwatch stopwatch;
    struct memo_watcher watcher;
    struct memo_account *account;
    struct memo_sites sites;
};

MEMO_INLINE uint32_t memo_window_calls(const struct memo_adaptive *table)
{
    return table->window.length - (uint32_t)table->left + table->window.followed;
}

/* Before anything but peek moves the cursor or reads the window. */
MEMO_INLINE void memo_count_followed(struct memo_adaptive *table, struct memo_shape shape)
{
    if (table->route != MEMO_FOLLOW || table->cursor == table->counted_cursor)
        return;
    table->window.followed +=
        (uint32_t)((size_t)(table->cursor - table->counted_cursor) / memo_stride(shape));
    table->window.interruptions++;
    table->counted_cursor = table->cursor;
    table->fresh = 0;
}

/* After the cursor has jumped, the route has changed, or the log has moved or become shorter. */
MEMO_INLINE void memo_aim(struct memo_adaptive *table, struct memo_shape shape)
{
    if (table->route != MEMO_FOLLOW) {
        table->stop = table->route;
        return;
    }
    const struct memo_window *window = &table->window;
    uint32_t hits_left = window->length - memo_smaller(window->followed, window->length);
    uint32_t position = memo_log_position(&table->log, shape, table->cursor);
    table->counted_cursor = table->cursor;
    table->stop = (uintptr_t)memo_log_entry(&table->log, shape,
                                            memo_smaller(position + hits_left, table->log.count));
}

static inline uint32_t memo_cursor_position(const struct memo_adaptive *table,
                                            struct memo_shape shape)
{
    return table->log.count ? memo_log_position(&table->log, shape, table->cursor) : 0;
}

/* In a log that is not empty there is always an entry before the cursor. */
static inline void memo_place_cursor(struct memo_adaptive *table, struct memo_shape shape,
                                     uint32_t position)
{
    const struct memo_log *log = &table->log;
    if (log->count) {
        table->cursor =
            memo_log_entry(log, shape, memo_smaller(position ? position : 1, log->count));
    } else {
        table->cursor = (const uint64_t *)table; /* never read, but above every route */
        table->best_route = MEMO_INDEX;
        table->route = table->route == MEMO_ASIDE ? MEMO_ASIDE : MEMO_INDEX;
    }
    memo_aim(table, shape);
}

static inline uint64_t memo_watched_below(enum memo_phase phase)
{
    if (phase == MEMO_TIMING)
        return UINT64_MAX;
    if (phase == MEMO_GLANCING)
        return MEMO_GLANCE_WIDENING * MEMO_WATCH_SLICE;
    return phase == MEMO_SERVING || phase == MEMO_WATCHING ? MEMO_WATCH_SLICE : 0;
}

static inline void memo_open_window(struct memo_adaptive *table, enum memo_phase phase,
                                    uint32_t length)
{
    memset(&table->window, 0, sizeof table->window);
    table->phase = phase;
    table->window.length = length;
    table->left_after_store += length - (uint32_t)table->left;
    table->left = (int32_t)length;
    table->route = phase == MEMO_SERVING || phase == MEMO_TRIAL_ON ? table->best_route : MEMO_ASIDE;
    table->watched_below = memo_watched_below(phase);
    if (phase == MEMO_TRIAL_ON || phase == MEMO_TRIAL_OFF ||
        (phase == MEMO_SERVING && !table->has_paid))
        table->window.started_ns = table->stopwatch.clock_ns();
}

static inline void memo_release_entries(struct memo_adaptive *table, struct memo_shape shape)
{
    memo_log_release(&table->log, shape, table->account);
    memo_front_release(&table->front, shape, table->account);
    memo_place_cursor(table, shape, 0);
    table->room = table->used = table->trusted = table->recycled = table->fresh = 0;
    table->unordered_hits = table->short_runs = 0;
    table->recent_hits = table->recent_jumps = 0;
    table->awaits_front = false;
}

#endif
