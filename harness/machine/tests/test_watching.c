#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <unistd.h>

#include <cmocka.h>
#undef fail /* the harness has its own */

#include "harness/machine/disturbance.h"
#include "harness/machine/helper.h"
#include "harness/machine/pinning.h"

static bool clock_is_flagged(struct disturbances *watch, double cpu_ns, double khz)
{
    const char *flags[MAX_PINNING_FLAGS];
    watch->load.since_ns = INT64_MAX; /* so that this machine's own load is never read */
    return disturbances_after(watch, cpu_ns, cpu_ns, khz, flags) == 1;
}

static void cycles_over_time_are_held_against_the_pinned_frequency(void **state)
{
    (void)state;
    struct disturbances watch = {.pinned_khz = 2000000};
    assert_true(clock_is_flagged(&watch, 1e9, 1800000));
    assert_false(clock_is_flagged(&watch, 1e9, 1990000));
    assert_false(clock_is_flagged(&watch, 1e6, 1800000));
    assert_false(clock_is_flagged(&watch, 1e9, 0));
}

static void a_loose_clock_is_held_against_the_first_samples(void **state)
{
    (void)state;
    struct disturbances watch = {0};
    for (int i = 0; i < 20; i++)
        assert_false(clock_is_flagged(&watch, 1e9, 3000000 + 1000 * i));
    for (int i = 0; i < 40; i++)
        assert_true(clock_is_flagged(&watch, 1e9, 2700000));
}

static void the_helper_only_counts_and_only_the_users_own_processes(void **state)
{
    (void)state;
    struct perf_event_attr cycles = {.type = PERF_TYPE_HARDWARE};
    struct perf_event_attr sampling = {.type = PERF_TYPE_HARDWARE, .sample_period = 1000};
    struct perf_event_attr tracepoint = {.type = PERF_TYPE_TRACEPOINT};
    assert_true(helper_may_count(&cycles, getpid(), geteuid()));
    assert_false(helper_may_count(&cycles, getpid(), geteuid() + 1));
    assert_false(helper_may_count(&cycles, -1, geteuid()));
    assert_false(helper_may_count(&sampling, getpid(), geteuid()));
    assert_false(helper_may_count(&tracepoint, getpid(), geteuid()));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cycles_over_time_are_held_against_the_pinned_frequency),
        cmocka_unit_test(a_loose_clock_is_held_against_the_first_samples),
        cmocka_unit_test(the_helper_only_counts_and_only_the_users_own_processes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
