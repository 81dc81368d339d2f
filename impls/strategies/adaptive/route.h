/* Chooses, from the order that a window's hits came in, where the next look-ups go first. */
#ifndef MEMO_STRATEGIES_ADAPTIVE_ROUTE_H
#define MEMO_STRATEGIES_ADAPTIVE_ROUTE_H

#include "impls/strategies/adaptive/table.h"

enum {
    MEMO_FRONT_WINDOWS = 64, /* the front cannot see order, so the index then has a look */
    MEMO_FRONT_HITS_PER_SLOT = 2,
    MEMO_FRONT_MOST_WAIT_HITS = 1 << 23
};

/* A front is built once there have been enough hits to dwarf its page faults. */
static inline bool memo_ready_front(struct memo_adaptive *table, struct memo_shape shape,
                                    uint32_t hits)
{
    uint32_t size = memo_front_size_for(&table->log, shape);
    table->unordered_hits = memo_smaller(table->unordered_hits + hits, MEMO_FRONT_MOST_WAIT_HITS);
    if (table->unordered_hits < table->front_wait_hits)
        return false;
    if (size > memo_front_size(&table->front) &&
        table->unordered_hits >= MEMO_FRONT_HITS_PER_SLOT * size)
        memo_front_build(&table->front, &table->log, shape, table->account, size);
    return table->front.slots;
}

static inline enum memo_route memo_route_after_front(struct memo_adaptive *table,
                                                     struct memo_shape shape, uint32_t hits)
{
    if (table->window.indexed > hits / 6 && table->windows_on_route >= 3) {
        table->front_wait_hits =
            memo_smaller(4 * table->front_wait_hits + (1 << 16), MEMO_FRONT_MOST_WAIT_HITS);
        table->unordered_hits = 0;
        return MEMO_INDEX;
    }
    if (table->windows_on_route < MEMO_FRONT_WINDOWS && memo_ready_front(table, shape, hits))
        return MEMO_FRONT;
    table->front_wait_hits = 0;
    return MEMO_INDEX;
}

static inline enum memo_route memo_route_by_order(struct memo_adaptive *table,
                                                  struct memo_shape shape, uint32_t hits)
{
    const struct memo_window *window = &table->window;
    uint32_t jumps = window->indexed - window->in_order;
    /* Runs so short that a thin index misses most of each. */
    if (memo_log_is_thin(&table->log) && jumps >= 16 && jumps * MEMO_ANCHOR_SPACING > hits &&
        window->misses > jumps && memo_log_index_all(&table->log, shape, table->account))
        memo_place_cursor(table, shape, 0);
    /* A failed attempt to follow is a mispredicted branch, which only a large index outweighs. */
    uint32_t hits_per_jump = table->log.count > MEMO_SHORT_LOG ? 3 : 12;
    if (jumps * hits_per_jump <= hits || (memo_log_is_thin(&table->log) && window->misses))
        return MEMO_FOLLOW;
    return memo_ready_front(table, shape, hits) ? MEMO_FRONT : MEMO_INDEX;
}

static inline void memo_choose_route(struct memo_adaptive *table, struct memo_shape shape,
                                     uint32_t hits)
{
    if (!table->log.count)
        return;
    enum memo_route route = table->best_route == MEMO_FRONT
                                ? memo_route_after_front(table, shape, hits)
                                : memo_route_by_order(table, shape, hits);
    table->windows_on_route = route == table->best_route ? table->windows_on_route + 1 : 0;
    table->best_route = route;
}

#endif
