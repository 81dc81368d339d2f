/* Channels, and the meeting of a sender with a receiver. */
#ifndef MEMO_CHANNELS_CHANNELS_H
#define MEMO_CHANNELS_CHANNELS_H

#include "impls/channels/scheduler.h"

/* One arm of a blocked task, in a ring on its channel. A sender's copy of its value follows. */
struct waiter {
    struct waiter *next, *previous;
    struct memo_task *task;
    void *value;
    const void *wanted; /* the logged value of a receive that is replayed, or NULL */
    uint32_t channel;
    uint16_t passed_over; /* for a later one that suited a log */
    uint8_t kind, arm;
};

struct channel {
    struct waiter *waiting[3]; /* the oldest, by enum memo_arm_kind */
    uint32_t generation;       /* odd while it is open */
    uint32_t value_bytes;      /* of a freed channel: the next in the list of those */
};

/* What a log would like: it only picks among the outcomes that are possible anyway. */
struct preference {
    uint32_t arm;
    const void *value; /* NULL for an arm that sends */
};

/*
 * An id is a generation and an index, so none comes twice in a run. This mask keeps it apart from
 * the program's numbers and addresses, which a replay must not take for a channel.
 */
#define CHANNEL_ID_MASK UINT64_C(0xfff4c9a35d1e87b6)

memo_channel_id memo_channel_open(struct run *run, uint32_t value_bytes);
void memo_channel_close(struct run *run, memo_channel_id id);

/*
 * Performs one of the arms, or else blocks the current task until another does so for it. Either
 * way the arm's number ends in task->chosen. `preference` may be NULL.
 */
bool memo_channel_meet(struct memo_task *task, const struct memo_arm *arms, uint32_t count,
                       int *chosen_place, const struct preference *preference);

/* Whether the arms could go on now, but only in another way than the preferred one. */
bool memo_channel_would_differ(struct run *run, const struct memo_arm *arms, uint32_t count,
                               const struct preference *preference);

void memo_channel_describe_deadlock(struct run *run);

#endif
