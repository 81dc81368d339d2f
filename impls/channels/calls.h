/* The start of a call, in a task of its own or within another call. */
#ifndef MEMO_CHANNELS_CALLS_H
#define MEMO_CHANNELS_CALLS_H

#include "impls/channels/logging.h"

static inline void start_call(struct memo_task *task, const struct memo_routine *routine,
                              const void *in, uint32_t result_place)
{
    const struct frame *caller = memo_frame_push(task, routine, in, result_place)->caller;
    if ((routine->is_memoized && task->run->settings.entries) || (caller && caller->logging))
        memo_logging_start(task, NULL);
}

static inline struct memo_task *start_task(struct run *run, const struct memo_routine *routine,
                                           const void *in)
{
    struct memo_task *task = memo_task_new(run);
    start_call(task, routine, in, NOWHERE);
    return task;
}

#endif
