#include "impls/channels/scheduler.h"

#include <stdarg.h>
#include <stdio.h>

void memo_run_fail(struct run *run, const char *format, ...)
{
    char *reason = run->report.reason;
    const struct frame *frame = run->current ? run->current->frame : NULL;
    int used = 0;
    if (frame)
        used = snprintf(reason, sizeof run->report.reason,
                        "%.200s: in '%.100s', after line %d: ", frame->routine->file,
                        frame->routine->name, frame->site ? frame->site->line : 0);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason + used, sizeof run->report.reason - (size_t)used, format, arguments);
    va_end(arguments);
    run->report.status = MEMO_FAILED;
    longjmp(run->failure, 1);
}

static size_t frame_bytes(const struct memo_routine *routine)
{
    return sizeof(struct frame) + sizeof(uint64_t) * state_words(routine);
}

struct frame *memo_frame_push(struct memo_task *task, const struct memo_routine *routine,
                              const void *in, uint32_t result_at)
{
    struct frame *frame = run_take(task->run, frame_bytes(routine));
    *frame = (struct frame){.caller = task->frame, .routine = routine, .result_at = result_at};
    memset(frame->state, 0, sizeof(uint64_t) * state_words(routine));
    copy_value(frame->state, in, routine->in_bytes);
    return task->frame = frame;
}

void memo_frame_pop(struct memo_task *task)
{
    struct run *run = task->run;
    struct frame *frame = task->frame;
    const struct memo_routine *routine = frame->routine;
    void *result = frame->caller       ? state_at(frame->caller, frame->result_at)
                   : task == run->main ? run->result
                                       : NULL;
    if (result)
        copy_value(result, state_at(frame, routine->out_at), routine->out_bytes);
    task->frame = frame->caller;
    run_give(run, frame, frame_bytes(routine));
    if (task->frame)
        return;
    if (task == run->main)
        run->main = NULL;
    if (task->waiters)
        run_give(run, task->waiters, task->waiter_bytes);
    run_give(run, task, sizeof *task);
    run->tasks--;
    run->current = NULL;
}

static void widen_ring(struct run *run)
{
    size_t room = run->ready ? 2 * (run->ready_mask + 1) : 16, count = ready_count(run);
    struct memo_task **ring = run_take(run, room * sizeof(struct memo_task *));
    if (run->ready) {
        for (size_t i = 0; i < count; i++)
            ring[i] = run->ready[(run->first_ready + i) & run->ready_mask];
        run_give(run, run->ready, room / 2 * sizeof(struct memo_task *));
    }
    run->ready = ring;
    run->ready_mask = room - 1;
    run->first_ready = 0;
    run->end_of_ready = count;
}

struct memo_task *memo_task_new(struct run *run)
{
    if (++run->tasks > run->ready_mask)
        widen_ring(run);
    if (run->tasks > run->report.most_tasks)
        run->report.most_tasks = run->tasks;
    struct memo_task *task = run_take(run, sizeof *task);
    *task = (struct memo_task){.run = run};
    make_ready(run, task);
    return task;
}
