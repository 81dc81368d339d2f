/* What a routine's macros call: each operation is recorded if the call is logged, and then done. */
#include "impls/channels/calls.h"
#include "impls/channels/channels.h"
#include "impls/channels/recorder.h"
#include "impls/channels/replay.h"

static inline struct event *record(struct memo_task *task, enum event_kind kind, const void *value,
                                   uint32_t bytes)
{
    return task->frame->logging ? memo_record_plain(task, kind, value, bytes) : NULL;
}

memo_channel_id memo_task_open(struct memo_task *task, uint32_t value_bytes)
{
    if (value_bytes > MEMO_MOST_STATE_BYTES)
        memo_run_fail(task->run, "a channel's values hold at most %d bytes", MEMO_MOST_STATE_BYTES);
    memo_channel_id channel = memo_channel_open(task->run, value_bytes);
    struct event *event = record(task, EVENT_OPEN, &channel, sizeof channel);
    if (event)
        event->value_bytes = value_bytes;
    return channel;
}

void memo_task_close(struct memo_task *task, memo_channel_id channel)
{
    record(task, EVENT_CLOSE, &channel, sizeof channel);
    memo_channel_close(task->run, channel);
}

void memo_task_spawn(struct memo_task *task, const struct memo_routine *routine, const void *in)
{
    struct event *event = record(task, EVENT_SPAWN, in, routine->in_bytes);
    if (event)
        event->routine = routine;
    start_task(task->run, routine, in);
}

void memo_task_effect(struct memo_task *task, memo_effect *effect, const void *value,
                      uint32_t bytes)
{
    struct event *event = record(task, EVENT_EFFECT, value, bytes);
    if (event)
        event->effect = effect;
    effect(value);
}

bool memo_task_yield(struct memo_task *task, const struct memo_step_site *site)
{
    task->frame->site = site;
    record(task, EVENT_YIELD, "", 0);
    give_way(task->run);
    return false;
}

static __attribute__((noinline)) bool
sync_and_record(struct memo_task *task, const struct memo_arm *arms, uint32_t count, int *chosen)
{
    memo_record_sync(task, arms, count, chosen);
    if (!memo_channel_meet(task, arms, count, chosen, NULL))
        return false;
    const struct logging *logging = task->frame->logging;
    if (logging && logging->awaits_outcome)
        memo_settle_outcome(task);
    return keeps_turn(task->run) && !(logging && logging->is_replaying);
}

bool memo_task_sync(struct memo_task *task, const struct memo_step_site *site,
                    const struct memo_arm *arms, uint32_t count, int *chosen)
{
    task->frame->site = site;
    for (uint32_t i = 0; i < count; i++)
        if (arms[i].kind != MEMO_ARM_SENDS)
            offset_in_state(task, arms[i].value, arms[i].bytes);
    if (chosen)
        offset_in_state(task, chosen, sizeof *chosen);
    if (task->frame->logging)
        return sync_and_record(task, arms, count, chosen);
    return memo_channel_meet(task, arms, count, chosen, NULL) && keeps_turn(task->run);
}

bool memo_task_call(struct memo_task *task, const struct memo_step_site *site,
                    const struct memo_routine *routine, const void *in, void *result)
{
    task->frame->site = site;
    start_call(task, routine, in,
               result ? offset_in_state(task, result, routine->out_bytes) : NOWHERE);
    return false;
}

struct memo_pause memo_task_finish(struct memo_task *task)
{
    if (task->frame->logging)
        memo_logging_finish(task);
    else
        memo_frame_pop(task);
    return (struct memo_pause){0};
}
