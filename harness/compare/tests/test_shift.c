#include "harness/compare/shift.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

/* Between 0, 1, ..., m-1 and 0, m, 2m, ... each whole difference from 1-m up occurs once. */
static double rank_of_lower_bound(size_t m, size_t n, double risk)
{
    double before[40], after[40];
    for (size_t i = 0; i < 40; i++) {
        before[i] = (double)i;
        after[i] = (double)(i * m);
    }
    struct shift shift =
        shift_between((struct sorted_values){before, m}, (struct sorted_values){after, n}, risk);
    assert_true(fabs(shift.estimate - ((double)(m * n + 1) / 2 - (double)m)) < 1e-9);
    return round(shift.low + (double)m);
}

/* The rank is one more than the critical value of U that the usual tables give. */
static void bounds_agree_with_the_tables_of_critical_values(void **state)
{
    (void)state;
    assert_int_equal(rank_of_lower_bound(6, 6, 0.025), 5 + 1);
    assert_int_equal(rank_of_lower_bound(10, 10, 0.025), 23 + 1);
    assert_int_equal(rank_of_lower_bound(10, 15, 0.025), 39 + 1);
    assert_int_equal(rank_of_lower_bound(20, 20, 0.005), 105 + 1);
    assert_in_range(rank_of_lower_bound(30, 30, 0.025), 317, 317 + 1); /* approximated */
}

static void too_few_values_give_no_bound(void **state)
{
    (void)state;
    assert_int_equal(rank_of_lower_bound(6, 6, 1.0 / 923), 1); /* there are 924 orderings */
    assert_true(isinf(rank_of_lower_bound(6, 6, 1.0 / 925)));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bounds_agree_with_the_tables_of_critical_values),
        cmocka_unit_test(too_few_values_give_no_bound),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
