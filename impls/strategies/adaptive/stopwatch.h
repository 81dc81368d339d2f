/*
 * What the real function costs, from the clock around a few of its calls. The unit is this
 * machine's cycle, timed once, so that one set of constants serves a server and a small board.
 */
#ifndef MEMO_STRATEGIES_ADAPTIVE_STOPWATCH_H
#define MEMO_STRATEGIES_ADAPTIVE_STOPWATCH_H

#include "impls/core/strategy.h"

enum {
    MEMO_COLD_SAMPLES = 4,      /* the first are slowed by cold caches: only their least counts */
    MEMO_OVERLAPPED_CYCLES = 40, /* of a timed call, which in a program overlap its neighbours */
    MEMO_MOST_CYCLES = 1 << 24
};

struct memo_stopwatch {
    uint64_t (*clock_ns)(void);
    uint64_t started_ns;
    uint64_t timed_hash; /* of the call being timed; recursion stores others first */
    uint32_t reading_ns; /* what reading the clock costs */
    uint32_t kilocycle_ns;
    uint32_t latency_cycles; /* a moving mean */
    uint32_t samples;
    bool running;
};

static inline void memo_stopwatch_calibrate(struct memo_stopwatch *watch)
{
    uint64_t reading_ns = UINT32_MAX, chain_ns = UINT32_MAX;
    for (int attempt = 0; attempt < 2; attempt++) {
        uint64_t start = watch->clock_ns(), middle = watch->clock_ns();
        uint32_t chain = (uint32_t)middle;
        for (int i = 0; i < 256; i++) { /* four dependent steps of one cycle */
            chain ^= chain >> 3;
            chain += chain >> 5;
            __asm__ volatile("" : "+r"(chain) : : "memory");
        }
        uint64_t end = watch->clock_ns();
        reading_ns = middle - start < reading_ns ? middle - start : reading_ns;
        chain_ns = end - middle < chain_ns ? end - middle : chain_ns;
    }
    watch->reading_ns = (uint32_t)reading_ns;
    /* A clock too coarse to show the chain: assume 4 GHz. */
    watch->kilocycle_ns = chain_ns > reading_ns + 100 ? (uint32_t)(chain_ns - reading_ns) : 256;
}

static inline void memo_stopwatch_start(struct memo_stopwatch *watch, uint64_t hash)
{
    if (!watch->kilocycle_ns)
        memo_stopwatch_calibrate(watch);
    watch->running = true;
    watch->timed_hash = hash;
    watch->started_ns = watch->clock_ns();
}

static inline void memo_stopwatch_stop(struct memo_stopwatch *watch)
{
    uint64_t elapsed_ns = watch->clock_ns() - watch->started_ns;
    uint64_t net_ns = elapsed_ns > watch->reading_ns ? elapsed_ns - watch->reading_ns : 0;
    uint64_t cycles = net_ns * 1024 / watch->kilocycle_ns, mean = watch->latency_cycles;
    /* An interrupt must not make a cheap function look costly. */
    uint64_t most = watch->samples ? 2 * mean + 64 : (uint64_t)MEMO_MOST_CYCLES;
    cycles = cycles < most ? cycles : most;
    if (watch->samples >= MEMO_COLD_SAMPLES)
        mean = (7 * mean + cycles + 4) / 8;
    else if (!watch->samples++ || cycles < mean)
        mean = cycles;
    watch->latency_cycles = mean < MEMO_MOST_CYCLES ? (uint32_t)mean : (uint32_t)MEMO_MOST_CYCLES;
    watch->running = false;
}

/* What a program saves when one call disappears. */
static inline int64_t memo_call_cycles(const struct memo_stopwatch *watch)
{
    int64_t latency = watch->latency_cycles, alone = latency - MEMO_OVERLAPPED_CYCLES;
    return alone > latency / 3 ? alone : latency / 3;
}

#endif
