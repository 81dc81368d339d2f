#include "harness/results/json_figure.h"
#include "harness/try/figures.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

static void expect_fitted(double sin_share, double exp_share, double fitted_sin_share)
{
    json_t *functions = json_pack("{s{sf} s{sf} s{}}", "sin", "share", sin_share, "exp", "share",
                                  exp_share, "untimed");
    try_fit_shares(functions);
    assert_true(json_get_figure(json_object_get(functions, "sin"), "share") == fitted_sin_share);
    assert_true(try_total(functions, "share") <= 1);
    assert_true(isnan(json_get_figure(json_object_get(functions, "untimed"), "share")));
    json_decref(functions);
}

static void shares_above_the_whole_keep_their_proportions(void **state)
{
    (void)state;
    expect_fitted(1.5, 0.5, 0.75);
}

static void shares_within_the_whole_are_left_alone(void **state)
{
    (void)state;
    expect_fitted(0.25, 0.5, 0.25);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shares_above_the_whole_keep_their_proportions),
        cmocka_unit_test(shares_within_the_whole_are_left_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
