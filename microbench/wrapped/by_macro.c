#include "loops.h"

#include <memo.h>

static double height(double x, double scale)
{
    return scale * j0(x);
}
MEMO_WRAP(double, height_memo, height, double, double)

uint64_t through_macro(const struct wave *waves, size_t count)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += bits_of(height_memo(waves[i].x, waves[i].scale));
    return sum;
}
