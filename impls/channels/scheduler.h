/* A run: its tasks, their frames, and the order in which they get their turns. */
#ifndef MEMO_CHANNELS_SCHEDULER_H
#define MEMO_CHANNELS_SCHEDULER_H

#include "impls/channels/memo_channels.h"
#include "impls/channels/pool.h"
#include "impls/channels/words.h"

#include <setjmp.h>

#define NOWHERE UINT32_MAX /* in place of an offset in a state */

/* One call of a routine. Its site and its state are its continuation. */
struct frame {
    struct frame *caller;
    const struct memo_routine *routine;
    const struct memo_step_site *site; /* NULL at the start */
    struct logging *logging;           /* NULL unless the call is recorded or replayed */
    uint32_t result_at;                /* in the caller's state */
    uint64_t state[] __attribute__((aligned(POOL_GRAIN)));
};

struct memo_task {
    struct run *run;
    struct frame *frame;
    struct waiter *waiters; /* one for each arm while it is blocked; the buffer is kept after */
    int *chosen_place;
    uint32_t waiter_bytes;
    uint8_t waiter_count, chosen;
};

struct run {
    struct memo_task *current; /* NULL once it has blocked, yielded or ended */
    uint32_t slice_left;
    uint32_t choices; /* so far: each starts at another arm, so that none starves */
    uint64_t random;

    struct memo_task **ready; /* a ring, with room for every task */
    size_t ready_mask, first_ready, end_of_ready;
    size_t tasks;

    struct channel *channels;
    uint32_t channel_count, channel_room, free_channel; /* the last is an index plus 1, or 0 */

    struct cache **caches; /* chains, by routine */
    struct memo_task *main;
    void *result;
    struct memo_run_settings settings;
    struct memo_run_report report;
    struct pool pool;
    jmp_buf failure;
};

/* Ends the run, naming the current routine. */
_Noreturn void memo_run_fail(struct run *run, const char *format, ...)
    __attribute__((format(printf, 2, 3), cold));

struct frame *memo_frame_push(struct memo_task *task, const struct memo_routine *routine,
                              const void *in, uint32_t result_at);
/* Hands the result to the caller, or ends the task. */
void memo_frame_pop(struct memo_task *task);
/* It is ready, and has no frame yet. */
struct memo_task *memo_task_new(struct run *run);

static inline void *run_take(struct run *run, size_t bytes)
{
    void *block = pool_take(&run->pool, bytes);
    if (memo_unlikely(!block))
        memo_run_fail(run, "out of memory");
    return block;
}

static inline void run_give(struct run *run, void *block, size_t bytes)
{
    pool_give(&run->pool, block, bytes);
}

static inline uint32_t run_random_below(struct run *run, size_t limit)
{
    return (uint32_t)((scrambled(run->random += UINT64_C(0x9e3779b97f4a7c15)) >> 32) * limit >> 32);
}

static inline size_t ready_count(const struct run *run)
{
    return run->end_of_ready - run->first_ready;
}

static inline void make_ready(struct run *run, struct memo_task *task)
{
    run->ready[run->end_of_ready++ & run->ready_mask] = task;
}

static inline void give_way(struct run *run)
{
    make_ready(run, run->current);
    run->current = NULL;
}

/* After a communication: whether the task keeps its turn. A replayed one counts like any other. */
static inline bool keeps_turn(struct run *run)
{
    if (memo_likely(--run->slice_left))
        return true;
    give_way(run);
    return false;
}

/* Needs a ready task. */
static inline void start_turn(struct run *run)
{
    enum {
        LONGEST_SEEDED_SLICE = 3
    };
    struct memo_task **first = &run->ready[run->first_ready & run->ready_mask], **taken = first;
    run->slice_left = run->settings.slice;
    if (memo_unlikely(run->settings.seed)) {
        size_t place = run->first_ready + run_random_below(run, ready_count(run));
        taken = &run->ready[place & run->ready_mask];
        run->slice_left = 1 + run_random_below(run, LONGEST_SEEDED_SLICE);
    }
    run->current = *taken;
    *taken = *first;
    run->first_ready++;
}

/* States are compared four words at a time. */
static inline uint32_t state_words(const struct memo_routine *routine)
{
    return (routine->state_bytes + 31) / 32 * 4;
}

static inline void *state_at(struct frame *frame, uint32_t offset)
{
    return offset == NOWHERE ? NULL : (char *)frame->state + offset;
}

/* A continuation is a copy of the state, so all that a pause writes must lie within it. */
static inline uint32_t offset_in_state(struct memo_task *task, const void *place, uint32_t bytes)
{
    uintptr_t offset = (uintptr_t)place - (uintptr_t)task->frame->state;
    if (memo_unlikely((uint64_t)offset > MEMO_MOST_STATE_BYTES ||
                      offset + bytes > task->frame->routine->state_bytes))
        memo_run_fail(task->run, "the place for a value or result must be a member of `self`");
    return (uint32_t)offset;
}

#endif
