/* A run from start to end. */
#include "impls/channels/calls.h"
#include "impls/channels/channels.h"
#include "impls/channels/environment.h"
#include "impls/channels/replay.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static uint64_t clock_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

static void advance_logged(struct memo_task *task)
{
    struct run *run = task->run;
    struct frame *frame = task->frame;
    if (frame->logging->awaits_outcome)
        memo_settle_outcome(task);
    struct worth *worth = &frame->logging->payer->worth;
    bool replays = frame->logging->is_replaying, is_timed = is_timing_due(run, worth);
    uint32_t slice = run->slice_left;
    uint64_t start_ns = is_timed ? clock_ns() : 0;
    if (replays)
        memo_replay(task);
    else
        frame->routine->step(task, frame->state, frame->site);
    if (is_timed)
        note_timing(worth, replays, clock_ns() - start_ns, (uint64_t)slice - run->slice_left + 1);
}

static inline void advance(struct memo_task *task)
{
    struct frame *frame = task->frame;
    if (memo_unlikely(frame->logging))
        advance_logged(task);
    else
        frame->routine->step(task, frame->state, frame->site);
}

static __attribute__((noinline)) void run_tasks(struct run *run, const struct memo_routine *routine,
                                                const void *in)
{
    const char *bad = memo_channels_configure(&run->settings);
    if (bad)
        memo_run_fail(run, "the setting `%s` is out of range; start from MEMO_RUN_DEFAULTS", bad);
    run->random = scrambled(run->settings.seed);
    run->main = start_task(run, routine, in);
    while (run->main && ready_count(run))
        for (start_turn(run); run->current;)
            advance(run->current);
    if (run->main) {
        run->report.status = MEMO_DEADLOCK;
        memo_channel_describe_deadlock(run);
    }
}

static void add_counts(struct memo_call_counts *sum, const struct memo_call_counts *counts)
{
    sum->calls += counts->calls;
    sum->hits += counts->hits;
    sum->partial_hits += counts->partial_hits;
    sum->misses += counts->misses;
    sum->bypassed += counts->bypassed;
    sum->give_ups += counts->give_ups;
    sum->replayed_events += counts->replayed_events;
}

static void complete_report(struct run *run)
{
    for (int i = 0; run->caches && i < CACHE_CHAINS; i++)
        for (const struct cache *cache = run->caches[i]; cache; cache = cache->next) {
            add_counts(&run->report.counts, &cache->counts);
            memo_channels_count(cache->routine->name, &cache->counts);
        }
    run->report.most_channels = run->channel_count;
    run->report.bytes = run->pool.bytes + (uint64_t)run->channel_room * sizeof(struct channel);
}

/* Apart, so that the run is no local of the function to which a failure jumps. */
static __attribute__((noinline)) void
run_guarded(struct run *run, const struct memo_routine *routine, const void *in)
{
    if (!setjmp(run->failure))
        run_tasks(run, routine, in);
}

enum memo_run_status memo_run(const struct memo_run_settings *settings,
                              struct memo_run_report *report, const struct memo_routine *routine,
                              const void *in, void *out)
{
    struct run run = {.settings = MEMO_RUN_DEFAULTS, .result = out};
    if (settings)
        run.settings = *settings;
    run_guarded(&run, routine, in);
    complete_report(&run);
    free(run.channels);
    memo_pool_destroy(&run.pool);
    if (report)
        *report = run.report;
    else if (run.report.status != MEMO_FINISHED)
        fprintf(stderr, "memo: %s\n", run.report.reason);
    return run.report.status;
}
