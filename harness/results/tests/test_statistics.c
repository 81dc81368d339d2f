#include "harness/results/statistics.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

/* From exact integer sums: the largest k with 40 * sum(C(n, i) for i < k) <= 2^n. */
static void ranks_match_the_binomial_distribution(void **state)
{
    (void)state;
    static const size_t known[][2] = {
        {0, 0},  {1, 0},   {5, 0},   {6, 1},    {8, 1},     {9, 2},      {15, 4},     {17, 5},
        {20, 6}, {40, 14}, {60, 22}, {100, 40}, {400, 180}, {1000, 469}, {2000, 956}, {10000, 4902},
    };
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        assert_int_equal(interval_rank(known[i][0]), known[i][1]);
}

static void fifteen_values_give_the_fourth_and_the_twelfth(void **state)
{
    (void)state;
    double values[] = {9, 3, 1500, 1, 12, 7, 5, 14, 2, 8, 11, 4, 13, 6, 10};
    struct estimate estimate = estimate_median(values, 15);
    assert_true(estimate.median == 8 && estimate.low == 4 && estimate.high == 12);
}

static void few_values_have_a_median_and_no_interval(void **state)
{
    (void)state;
    double values[] = {4, 1, 2, 100};
    struct estimate estimate = estimate_median(values, 4);
    assert_true(estimate.median == 3 && isnan(estimate.low) && isnan(estimate.high));
    assert_int_equal(verdict_of_ratio(estimate), VERDICT_NONE);
    assert_true(isnan(estimate_median(values, 0).median));
}

static void verdicts_follow_the_interval(void **state)
{
    (void)state;
    static const struct {
        double low, high;
        enum verdict verdict;
    } cases[] = {
        {0.98, 1.02, VERDICT_SAME},    {1.005, 1.015, VERDICT_SAME},
        {0.985, 0.995, VERDICT_SAME},  {1.001, 1.021, VERDICT_BETTER},
        {0.979, 0.999, VERDICT_WORSE}, {1, 1.5, VERDICT_UNCLEAR},
        {0.5, 1, VERDICT_UNCLEAR},     {0.979, 1.01, VERDICT_UNCLEAR},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct estimate ratio = {(cases[i].low + cases[i].high) / 2, cases[i].low, cases[i].high};
        assert_int_equal(verdict_of_ratio(ratio), cases[i].verdict);
    }
}

/* For 15 pairs the exact coverage is 1 - 2 * 576 / 32768 = 96.5%. One rank less would give 99.3%,
 * and one more 88.2%. */
static void interval_covers_the_true_ratio_under_skewed_noise(void **state)
{
    (void)state;
    unsigned short seed[3] = {1, 2, 3};
    int covered = 0;
    for (int trial = 0; trial < 4000; trial++) {
        double ratios[15];
        for (size_t i = 0; i < 15; i++) {
            double baseline = 1.3 * (1 - 0.2 * log(1 - erand48(seed)));
            ratios[i] = baseline / (1 - 0.2 * log(1 - erand48(seed)));
        }
        struct estimate estimate = estimate_median(ratios, 15);
        covered += estimate.low <= 1.3 && 1.3 <= estimate.high;
    }
    assert_in_range(covered, 3800, 3920);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ranks_match_the_binomial_distribution),
        cmocka_unit_test(fifteen_values_give_the_fourth_and_the_twelfth),
        cmocka_unit_test(few_values_have_a_median_and_no_interval),
        cmocka_unit_test(verdicts_follow_the_interval),
        cmocka_unit_test(interval_covers_the_true_ratio_under_skewed_noise),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
