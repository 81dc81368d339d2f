/* The build takes this file through memobench wrap. */
#include "loops.h"

static double of_numbers(double x, double scale)
{
    return scale * j0(x);
}

static double of_pointer(const struct wave *wave)
{
    return wave->scale * j0(wave->x);
}

uint64_t through_wrapper(const struct wave *waves, size_t count)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += bits_of(of_numbers(waves[i].x, waves[i].scale));
    return sum;
}

uint64_t through_wrapper_of_pointer(const struct wave *waves, size_t count)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += bits_of(of_pointer(&waves[i]));
    return sum;
}
