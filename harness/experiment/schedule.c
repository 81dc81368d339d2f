#include "harness/experiment/schedule.h"

#include <string.h>

#include "harness/base/digest.h"
#include "harness/experiment/experiment.h"

/* The share of the time that is planned; the rest absorbs a pilot that happened to be quick. */
#define PLANNED_SHARE 0.92

/* SplitMix64 (Steele, Lea and Flood, 2014): the same numbers with every C library. */
static uint64_t next_random(uint64_t *state)
{
    uint64_t bits = *state += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return bits ^ bits >> 31;
}

static uint64_t round_key(uint64_t seed, unsigned round)
{
    uint64_t state = next_random(&seed) ^ round;
    return next_random(&state);
}

void schedule_order(uint64_t seed, unsigned round, const char *app, const char *input,
                    size_t *order, size_t count)
{
    uint64_t state = digest_add(round_key(seed, round), app, strlen(app) + 1);
    state = digest_add(state, input, strlen(input));
    for (size_t i = 0; i < count; i++) {
        size_t other = (size_t)(next_random(&state) % (i + 1));
        order[i] = other < i ? order[other] : i;
        order[other] = i;
    }
}

size_t schedule_padding(uint64_t seed, unsigned round)
{
    return (size_t)(round_key(seed, round) % (MAX_PADDING_BYTES + 1));
}

unsigned schedule_rounds(int64_t available_ns, int64_t round_ns)
{
    double fitting = PLANNED_SHARE * (double)available_ns / (double)(round_ns > 0 ? round_ns : 1);
    if (fitting < MIN_ROUNDS)
        return MIN_ROUNDS;
    return fitting > MAX_BUDGETED_ROUNDS ? MAX_BUDGETED_ROUNDS : (unsigned)fitting;
}
