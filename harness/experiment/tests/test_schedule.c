#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "harness/experiment/schedule.h"

static void every_order_is_equally_likely(void **state)
{
    (void)state;
    unsigned seen[3][3] = {{0}};
    for (unsigned round = 0; round < 60000; round++) {
        size_t order[3];
        schedule_order(1, round, "app", "input", order, 3);
        assert_int_equal(1 << order[0] | 1 << order[1] | 1 << order[2], 7);
        seen[order[0]][order[1]]++;
    }
    /* The standard deviation is 91. */
    for (size_t first = 0; first < 3; first++)
        for (size_t step = 1; step < 3; step++)
            assert_in_range(seen[first][(first + step) % 3], 9600, 10400);
}

static void a_round_does_not_depend_on_those_before(void **state)
{
    (void)state;
    size_t alone[12], other[12], later[12];
    schedule_order(5, 9, "app", "input", alone, 12);
    schedule_order(5, 9, "app", "other", other, 12);
    schedule_order(5, 9, "app", "input", later, 12);
    assert_memory_equal(alone, later, sizeof alone);
    assert_memory_not_equal(alone, other, sizeof alone);
}

static void rounds_fill_the_time_within_their_bounds(void **state)
{
    (void)state;
    assert_in_range(schedule_rounds(10000, 100), 90, 100);
    assert_int_equal(schedule_rounds(-1, 100), 15);
    assert_int_equal(schedule_rounds(INT64_MAX, 0), 400);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_order_is_equally_likely),
        cmocka_unit_test(a_round_does_not_depend_on_those_before),
        cmocka_unit_test(rounds_fill_the_time_within_their_bounds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
