/*
 * Whether a routine's calls are worth logging. Logging one costs a credit, and finding an entry
 * earns what that saves. Without credit a few calls are still logged, to notice a change.
 */
#ifndef MEMO_CHANNELS_WORTH_H
#define MEMO_CHANNELS_WORTH_H

#include "impls/channels/scheduler.h"

enum {
    ONE_CREDIT = 16,
    USUAL_EARNING = 3 * ONE_CREDIT, /* until steps have been timed, which a seeded run never does */
    MOST_EARNING = 16 * ONE_CREDIT,
    LEAST_FULL_CREDITS = 256,
    CALLS_FOR_ONE_LOG = 256,
    STEPS_FOR_ONE_TIMING = 32
};

/* Sums over the latest timed steps. */
struct pace {
    float ns, events;
};

struct worth {
    uint64_t credit;
    uint32_t earning;
    uint32_t steps;
    struct pace recorded, replayed;
    bool hides_work; /* in callees that do not communicate, whose time is not counted here */
};

static inline uint64_t full_credit(const struct run *run)
{
    return ONE_CREDIT * (LEAST_FULL_CREDITS + (uint64_t)run->settings.entries);
}

static inline struct worth first_worth(const struct run *run)
{
    return (struct worth){.credit = full_credit(run), .earning = USUAL_EARNING};
}

static inline void earn(const struct run *run, struct worth *worth)
{
    if (worth->credit < full_credit(run))
        worth->credit += worth->hides_work ? MOST_EARNING : worth->earning;
}

/* For a call that found no entry. `calls` counts all of the routine's. */
static inline bool is_worth_logging(const struct run *run, struct worth *worth, uint64_t calls)
{
    if (worth->credit < ONE_CREDIT)
        return !run->settings.bypass || scrambled(calls) % CALLS_FOR_ONE_LOG == 0;
    worth->credit -= ONE_CREDIT;
    return true;
}

static inline bool is_timing_due(const struct run *run, struct worth *worth)
{
    return scrambled(++worth->steps) % STEPS_FOR_ONE_TIMING == 0 && !run->settings.seed;
}

/*
 * Recording adds about twice what a replay takes, so the plain time is the rest. One
 * timing can raise a sum only so far, as it may hold an interrupt.
 */
static inline void note_timing(struct worth *worth, bool replayed, uint64_t ns, uint64_t events)
{
    struct pace *pace = replayed ? &worth->replayed : &worth->recorded;
    const float kept = 31.0F / 32, most_ns = 8 * (float)events * pace->ns;
    bool is_outlier = pace->ns > 0 && (float)ns * pace->events > most_ns;
    pace->ns = kept * pace->ns + (is_outlier ? most_ns / pace->events : (float)ns);
    pace->events = kept * pace->events + (float)events;
    if (worth->recorded.ns == 0 || worth->replayed.ns == 0)
        return;
    float replays =
        worth->recorded.ns / worth->recorded.events / (worth->replayed.ns / worth->replayed.events);
    float earning = ONE_CREDIT * (replays - 3) / 2;
    worth->earning = earning < 0 ? 0 : earning < MOST_EARNING ? (uint32_t)earning : MOST_EARNING;
}

#endif
