#include "impls/preload/tests/check.h"

#include <errno.h>
#include <fenv.h>
#include <float.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

enum {
    PROMISED_FLAGS = FE_INVALID | FE_OVERFLOW | FE_UNDERFLOW | FE_DIVBYZERO
};

/* What is set before a call. A library that looks for a change, not for an error, fails these. */
enum preset {
    CLEAN,
    EDOM_SET,
    ERANGE_SET,
    FLAGS_RAISED,
    FLAGS_COMPUTED_AND_ERANGE,
    PRESETS
};

struct outcome {
    union number results[2];
    int error, flags;
};

static __thread bool disabled;
static __thread uint64_t digest;
static __thread union number last_result;

/* On x86, feraiseexcept puts some flags in the x87 unit, and arithmetic puts all in MXCSR. */
static void raise_by_arithmetic(void)
{
    static volatile const double zero = 0, huge = DBL_MAX, tiny = DBL_MIN;
    volatile double results[] = {zero * (1 / zero), huge * huge, tiny * tiny};
    (void)results;
}

static struct outcome observe(caller *call, const struct arguments *arguments, enum preset preset)
{
    static const int errors[PRESETS] = {
        [EDOM_SET] = EDOM, [ERANGE_SET] = ERANGE, [FLAGS_COMPUTED_AND_ERANGE] = ERANGE};
    struct outcome outcome = {0};
    if (fetestexcept(PROMISED_FLAGS))
        feclearexcept(FE_ALL_EXCEPT);
    if (preset == FLAGS_RAISED)
        feraiseexcept(PROMISED_FLAGS);
    if (preset == FLAGS_COMPUTED_AND_ERANGE)
        raise_by_arithmetic();
    errno = errors[preset];
    call(arguments, outcome.results);
    outcome.error = errno;
    outcome.flags = fetestexcept(PROMISED_FLAGS);
    return outcome;
}

static void print_outcome(const char *source, const struct outcome *outcome)
{
    fprintf(stderr, "  %s: %#" PRIx64 " %#" PRIx64 ", errno %d, flags %#x\n", source,
            outcome->results[0].bits, outcome->results[1].bits, outcome->error, outcome->flags);
}

static void check_call(const struct function *function, struct arguments arguments,
                       enum preset preset)
{
    struct outcome got = observe(function->linked, &arguments, preset);
    last_result = got.results[0];
    digest = scramble(digest ^ got.results[0].bits) + got.results[1].bits;
    digest = scramble(digest) + ((uint64_t)got.error << 32 | (uint64_t)got.flags);
    if (disabled)
        return;
    struct outcome expected = observe(function->libm, &arguments, preset);
    if (got.results[0].bits == expected.results[0].bits &&
        got.results[1].bits == expected.results[1].bits && got.error == expected.error &&
        got.flags == expected.flags)
        return;
    fprintf(stderr, "%s differs at x %#" PRIx64 ", y %#" PRIx64 ", order %d, preset %d\n",
            function->name, arguments.x.bits, arguments.y.bits, arguments.order, (int)preset);
    print_outcome("got ", &got);
    print_outcome("libm", &expected);
    _exit(1);
}

void check_sweeps(const struct function *function, argument_set *set, size_t distinct,
                  size_t sweeps)
{
    for (size_t sweep = 0; sweep < sweeps; sweep++)
        for (size_t index = 0; index < distinct; index++)
            check_call(function, set(function, index), CLEAN);
}

void check_after_errors(const struct function *function, size_t distinct, size_t sweeps)
{
    for (size_t call = 0; call < distinct * sweeps; call++)
        check_call(function, ordinary_arguments(function, call % distinct),
                   FLAGS_COMPUTED_AND_ERANGE);
}

void check_shuffled(const struct function *function, size_t distinct, size_t sweeps)
{
    size_t index = 0;
    for (size_t call = 0; call < distinct * sweeps; call++) {
        uint64_t random = scramble(call);
        /* Jump, step or stay. */
        index = random % 2 ? (size_t)(random >> 32) : index + (random % 8 != 0);
        index %= distinct;
        check_call(function, ordinary_arguments(function, index), CLEAN);
    }
}

/* Blocks are small, so that any table holds one. Each is first seen under one preset, then clean,
 * where a wrongly stored call shows, then under another preset, which a hit must leave alone. */
static void check_blocks(const struct function *function, argument_set *set, size_t count,
                         size_t rotation)
{
    enum {
        BLOCK = 32
    };
    for (size_t start = 0; start < count; start += BLOCK) {
        size_t turn = start / BLOCK + rotation;
        const enum preset presets[] = {turn % PRESETS, CLEAN, 1 + turn % (PRESETS - 1)};
        for (size_t pass = 0; pass < sizeof presets / sizeof *presets; pass++)
            for (size_t index = start; index < start + BLOCK && index < count; index++)
                check_call(function, set(function, index), presets[pass]);
    }
}

void check_values(const struct function *function, size_t draws)
{
    /* What must never be stored gets its chance under every preset. */
    for (size_t rotation = 0; rotation < PRESETS; rotation++)
        check_blocks(function, special_arguments, special_count(function), rotation);
    check_blocks(function, wide_arguments, draws * WIDE_COUNT, 0);
}

void check_enable(bool enabled)
{
    disabled = !enabled;
}

uint64_t check_take_digest(void)
{
    uint64_t taken = digest;
    digest = 0;
    return taken;
}

union number check_last_result(void)
{
    return last_result;
}
