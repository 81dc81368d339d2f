#include "impls/preload/tests/arguments.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Each is used with both signs. The first column is a double, the second a float. */
static const uint64_t special_bits[][2] = {
    {0, 0},
    {1, 1}, /* the least subnormal */
    {2, 2},
    {0x000fffffffffffff, 0x007fffff}, /* the greatest subnormal */
    {0x0010000000000000, 0x00800000}, /* the least normal */
    {0x0010000000000001, 0x00800001},
    {0x3fefffffffffffff, 0x3f7fffff}, /* the neighbours of 1 */
    {0x3ff0000000000001, 0x3f800001},
    {0x7fefffffffffffff, 0x7f7fffff}, /* the greatest finite */
    {0x7ff0000000000000, 0x7f800000}, /* infinity */
    {0x7ff0000000000001, 0x7f800001}, /* signalling NaNs */
    {0x7ff4000000000000, 0x7fa00000},
    {0x7ff8000000000000, 0x7fc00000}, /* quiet NaNs */
    {0x7ff8000000000001, 0x7fc00001},
    {0x7ffffffffffffffe, 0x7ffffffe},
    {0x7fffffffffffffff, 0x7fffffff},
};

/* Likewise. They include the first zeros of j0, j1, y0 and y1. */
static const double special_values[] = {
    0.5,
    1,
    2,
    3,
    10,
    27,
    128,
    1024,
    1074,
    M_PI_2,
    M_PI,
    2.404825557695773,
    3.8317059702075125,
    0.8935769662791675,
    2.197141326031017,
};

enum {
    SPECIALS = 2 * (COUNT(special_bits) + COUNT(special_values))
};

/* Where exp, exp2, exp10, sinh, erfc or tgamma leaves the normal range, in double or float. */
static const double range_ends[] = {
    709.78, -708.4, -745.13, 710.47, -710.47, 1024,  -1022,  -1074.5, 308.25, -307.65, -323.5,
    26.54,  27.2,   171.62,  -170.6, -177.5,  88.72, -87.34, -103.6,  89.41,  -89.41,  128,
    -126,   -149.5, 38.53,   -37.93, -45,     9.19,  10.03,  35.04,   -34.5,  -40.5,
};

/* The finaliser of SplitMix64 (Steele, Lea and Flood, 2014). */
uint64_t scramble(uint64_t index)
{
    uint64_t bits = (index + 2016) * 0x9e3779b97f4a7c15;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
}

/* In [-1, 1). */
static double uniform(uint64_t random)
{
    return (double)(random >> 11) * 0x1p-52 - 1;
}

static union number from_value(const struct function *function, double value)
{
    union number number = {0};
    if (function->is_float)
        number.as_float = (float)value;
    else
        number.as_double = value;
    return number;
}

static union number from_bits(const struct function *function, uint64_t bits)
{
    union number number = {0};
    uint32_t low = (uint32_t)bits;
    if (function->is_float)
        memcpy(&number, &low, sizeof low);
    else
        number.bits = bits;
    return number;
}

/* `top` holds the sign and the exponent; bits beyond them are dropped. */
static union number from_fields(const struct function *function, uint64_t top, uint64_t fraction)
{
    int width = (function->is_float ? FLT_MANT_DIG : DBL_MANT_DIG) - 1;
    return from_bits(function, top << width | fraction >> (64 - width));
}

struct arguments ordinary_arguments(const struct function *function, size_t index)
{
    /* An odd multiplier permutes the 2^20 steps. All of this is exact, in float too. */
    double x = 0.25 + (double)(index * 648055 % (1 << 20)) * 0x1p-21;
    if (strncmp(function->name, "acosh", strlen("acosh")) == 0)
        x += 1;
    return (struct arguments){from_value(function, x), from_value(function, 1.75),
                              2 + (int)(index % 3)};
}

struct arguments sensitive_arguments(const struct function *function, size_t index)
{
    struct arguments arguments = ordinary_arguments(function, index);
    if (index % 4 == 3)
        arguments.x = from_fields(function, 0, scramble(index));
    return arguments;
}

static union number special(const struct function *function, size_t index)
{
    size_t row = index / 2;
    uint64_t negative = index % 2;
    if (row >= COUNT(special_bits)) {
        double value = special_values[row - COUNT(special_bits)];
        return from_value(function, negative ? -value : value);
    }
    uint64_t sign = negative << (function->is_float ? 31 : 63);
    return from_bits(function, special_bits[row][function->is_float] | sign);
}

static const int special_orders[] = {0, 1, -1, 2, -2, 3, 40, 200, -200};

size_t special_count(const struct function *function)
{
    return SPECIALS * (function->real_arguments == 2 ? SPECIALS : COUNT(special_orders));
}

struct arguments special_arguments(const struct function *function, size_t index)
{
    size_t row = index / SPECIALS;
    return (struct arguments){special(function, index % SPECIALS), special(function, row),
                              special_orders[row % COUNT(special_orders)]};
}

static union number wide(const struct function *function, size_t index, uint64_t random)
{
    if (index % WIDE_COUNT < WIDE_COUNT / 2)
        return from_fields(function, index, random);
    switch (index % 4) {
    case 0:
        return from_value(function, 4 * uniform(random));
    case 1:
        return from_value(function, 200 * uniform(random));
    default:
        return from_value(function, range_ends[random % COUNT(range_ends)] + uniform(random) / 2);
    }
}

struct arguments wide_arguments(const struct function *function, size_t index)
{
    uint64_t random = scramble(index);
    return (struct arguments){wide(function, index, scramble(random)),
                              wide(function, random % WIDE_COUNT, scramble(~random)),
                              (int)((random >> 32) % 48) - 8};
}
