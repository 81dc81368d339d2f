/*
 * What the real function costs, from the clock around a few of its calls. The unit is this
 * machine's cycle, timed once, so that one set of constants serves a server and a small board.
 */
#ifndef MEMO_STRATEGIES_ADAPTIVE_STOPWATCH_H
#define MEMO_STRATEGIES_ADAPTIVE_STOPWATCH_H

#include "impls/core/strategy.h"

enum {
    MEMO_COLD_SAMPLES = 4,  /* the first are slowed by cold caches: only their least counts */
    MEMO_MEAN_SAMPLES = 16, /* a clock's step may be longer than a call, so it takes a mean */
    MEMO_LEAST_CYCLES = 12, /* nothing that is worth naming is cheaper; the rest is noise */
    MEMO_MOST_CYCLES = 1 << 24
};

struct memo_stopwatch {
    uint64_t (*clock_ns)(void);
    uint64_t started_ns; /* moved on by the cost of reading the clock */
    uint64_t timed_hash; /* of the call being timed; recursion stores others first */
    int32_t mean_sixteenths; /* of a cycle */
    uint32_t kilocycle_ns;
    uint32_t samples;
    bool running;
};

static inline void memo_stopwatch_calibrate(struct memo_stopwatch *watch)
{
    int64_t least_ns = INT32_MAX;
    for (int attempt = 0; attempt < 2; attempt++) {
        uint64_t start = watch->clock_ns();
        uint32_t chain = (uint32_t)start;
        for (int i = 0; i < 256; i++) { /* four dependent steps of one cycle */
            chain ^= chain >> 3;
            chain += chain >> 5;
            __asm__ volatile("" : "+r"(chain) : : "memory");
        }
        int64_t elapsed_ns = (int64_t)(watch->clock_ns() - start);
        least_ns = elapsed_ns < least_ns ? elapsed_ns : least_ns;
    }
    /* With a clock too coarse to show the chain, assume 4 GHz. */
    watch->kilocycle_ns = least_ns > 100 ? (uint32_t)least_ns : 256;
}

MEMO_OUTLINE void memo_stopwatch_start(struct memo_stopwatch *watch, uint64_t hash)
{
    if (!watch->kilocycle_ns)
        memo_stopwatch_calibrate(watch);
    watch->running = true;
    watch->timed_hash = hash;
    watch->clock_ns(); /* brings the clock's code into the cache */
    uint64_t before = watch->clock_ns();
    watch->started_ns = 2 * watch->clock_ns() - before;
}

static inline void memo_stopwatch_stop(struct memo_stopwatch *watch)
{
    int64_t sample = (int64_t)(watch->clock_ns() - watch->started_ns) * 16384 / watch->kilocycle_ns;
    int64_t mean = watch->mean_sixteenths;
    /* An interrupt must not make a cheap function look costly, or the reverse. */
    int64_t most = watch->samples ? 2 * mean + 16 * INT64_C(128) : INT64_MAX;
    sample = sample > most ? most : sample < -16 * INT64_C(32) ? -16 * INT64_C(32) : sample;
    if (watch->samples < MEMO_COLD_SAMPLES + MEMO_MEAN_SAMPLES - 1)
        watch->samples++;
    if (watch->samples > MEMO_COLD_SAMPLES)
        mean += (sample - mean) / (watch->samples - MEMO_COLD_SAMPLES + 1);
    else if (watch->samples == 1 || sample < mean)
        mean = sample;
    most = 16 * (int64_t)MEMO_MOST_CYCLES;
    watch->mean_sixteenths = (int32_t)(mean < 0 ? 0 : mean < most ? mean : most);
    watch->running = false;
}

/* A call overlaps the reading of the clock much as it overlaps a program's other work. */
static inline int64_t memo_call_cycles(const struct memo_stopwatch *watch)
{
    int64_t cycles = watch->mean_sixteenths / 16;
    return cycles > MEMO_LEAST_CYCLES ? cycles : (int64_t)MEMO_LEAST_CYCLES;
}

#endif
