/*
 * What adaptive does when it has no room for an entry. It grows where that is likely to pay.
 * Otherwise it drops only its newest entries: that nursery catches near repeats without new memory,
 * and the older entries stay for a cycle that is longer than the table.
 */
#ifndef MEMO_STRATEGIES_ADAPTIVE_GROWTH_H
#define MEMO_STRATEGIES_ADAPTIVE_GROWTH_H

#include "impls/strategies/adaptive/costs.h"

enum {
    MEMO_NURSERY_ENTRIES = 4096,
    MEMO_COSTLY_TRUSTED_ENTRIES = 1 << 15,
    MEMO_MOST_EXPECTED_BYTES = 1 << 19, /* bounds the loss on an input unlike the profiled one */
    MEMO_SPARSE_SHARE = 16,             /* under one part in this many of the time */
    MEMO_WINDOWS_TO_BE_SPARSE = 4,      /* a pause of the thread lengthens only one */
    MEMO_TURNOVERS_TO_RESTART = 16
};

/* Calls that lie far apart find the table's lines cold, and have little time to give back. */
static inline void memo_judge_sparseness(struct memo_adaptive *table)
{
    if (table->has_paid) {
        table->sparse_windows = 0;
        return;
    }
    const struct memo_stopwatch *watch = &table->stopwatch;
    uint64_t own_ns =
        memo_window_calls(table) * ((uint64_t)watch->call_cycles * watch->kilocycle_ns) / 1024;
    bool sparse = MEMO_SPARSE_SHARE * own_ns < watch->clock_ns() - table->window.started_ns;
    table->sparse_windows = sparse ? table->sparse_windows + 1 : 0;
}

static inline uint32_t memo_trusted_entries(const struct memo_adaptive *table,
                                            struct memo_shape shape)
{
    /* The same bytes whatever the shape. */
    uint32_t entries =
        memo_is_costly(table, shape) && table->sparse_windows < MEMO_WINDOWS_TO_BE_SPARSE
            ? (uint32_t)MEMO_COSTLY_TRUSTED_ENTRIES
            : (uint32_t)MEMO_NURSERY_ENTRIES;
    entries = (uint32_t)(2 * (size_t)entries / memo_stride(shape));
    return table->trusted > entries ? table->trusted : entries;
}

/* A hit far from both ends of the log needed a large table, so a larger one is worth a try. */
static inline void memo_extend_trust(struct memo_adaptive *table, struct memo_shape shape)
{
    uint32_t position = memo_cursor_position(table, shape);
    uint32_t deserved = 8 * memo_smaller(position, table->log.count - position);
    if (deserved > table->trusted)
        table->trusted = deserved;
}

static inline bool memo_grow(struct memo_adaptive *table, struct memo_shape shape)
{
    struct memo_log *log = &table->log;
    if (log->count >= table->most_entries || !memo_log_grow(log, shape, table->account))
        return false;
    table->room = memo_smaller(memo_smaller(log->count + MEMO_NURSERY_ENTRIES, log->capacity),
                               table->most_entries);
    if (table->room > table->used)
        memo_populate(memo_log_entry(log, shape, table->used),
                      memo_entries_bytes(shape, table->room - table->used));
    table->recycled = 0;
    return true;
}

static inline void memo_recycle(struct memo_adaptive *table, struct memo_shape shape,
                                bool wanted_to_grow)
{
    struct memo_log *log = &table->log;
    uint32_t dropped = memo_smaller(MEMO_NURSERY_ENTRIES, (log->count + 1) / 2);
    /* A full table that keeps missing repeats may hold an earlier phase of the program. */
    if (wanted_to_grow && (table->recycled += dropped) / MEMO_TURNOVERS_TO_RESTART >= log->count) {
        dropped = log->count;
        table->recycled = 0;
    }
    memo_log_truncate(log, shape, log->count - dropped);
    if (table->most_entries == table->room && table->front.slots) { /* its copies would exceed it */
        memo_front_release(&table->front, shape, table->account);
        table->best_route = MEMO_INDEX;
        table->route = table->route == MEMO_FRONT ? MEMO_INDEX : table->route;
    }
}

/* Returns whether there is room now. */
MEMO_OUTLINE bool memo_make_room(struct memo_adaptive *table, struct memo_shape shape)
{
    uint32_t position = memo_cursor_position(table, shape);
    memo_count_followed(table, shape);
    bool wants_to_grow = table->always_serves || table->invests ||
                         table->log.count < memo_trusted_entries(table, shape);
    if (!wants_to_grow || !memo_grow(table, shape))
        memo_recycle(table, shape, wants_to_grow);
    memo_place_cursor(table, shape, position);
    return table->log.count < table->room && !memo_log_index_is_full(&table->log);
}

#endif
