/* Two outputs, number by number. */
#include "harness/experiment/tolerance.h"

#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

static struct deviation deviation;
static struct error error;

static struct text_span span(const char *text)
{
    return (struct text_span){text, text + strlen(text)};
}

static bool is_within(double floor, const char *expected, const char *actual)
{
    struct numeric_comparison comparison = {.tolerance = {true, 0.25, floor}};
    return tolerance_compare(&comparison, "out", span(expected), span(actual), &error) &&
           tolerance_judge(&comparison, &deviation, &error);
}

static void numbers_are_found_however_they_are_printed(void **state)
{
    (void)state;
    static const struct {
        const char *expected, *actual;
        double largest, mean;
    } cases[] = {
        {"", "", 0, 0},
        {"8\n", "10\n", 0.25, 0.25},
        {"a=8, b=-4;\r\n1 2", "a=9, b=-5;\r\n1 2", 0.25, 0.09375},
        {"x    8.0|", "x   10.0|", 0.25, 0.25},
        {"1  0.0", "1 -0.0", 0, 0},
        {"8ms (.5)", "9ms (0.5)", 0.125, 0.0625},
        {"8.0E+02", "1.0e3", 0.25, 0.25},
        {"8.0D+02", "1.0D+03", 0.25, 0.25},
        {"0x1p+3", "0x1.2p+3", 0.125, 0.125},
        {"8.0-4.0", "8.0-5.0", 0.25, 0.125},
        {"phi0 info nano 8", "phi0 info nano 9", 0.125, 0.125},
        {"nan inf -Infinity 8", "-nan inf -inf 9", 0.125, 0.03125},
        {"\033[1m 8\t", "\033[1m 9\t", 0.125, 0.0625},
        {"\001 8", "\001 8", 0, 0},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_true(is_within(0, cases[i].expected, cases[i].actual));
        assert_true(deviation.largest == cases[i].largest && deviation.mean == cases[i].mean);
    }
}

static void all_else_is_wrong_with_place_and_cause(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"1\n2\n4\n", "1.3\n4\n4\n", "out, line 2: 4, expected 2: an error of 1, above the"},
        {"8", "-8", "an error of 2,"},
        {"1\n8 m\n", "1\n8 km\n", "out, line 2: '8 km', expected '8 m'; only numbers may differ"},
        {"phi10", "phi11", "only numbers"},
        {"v1.10", "v1.11", "only numbers"},
        {"0x1000", "0x1001", "only numbers"},
        {"1 2", "1", "only numbers"},
        {"a  b", "a b", "only numbers"},
        {"1e999", "2e999", "only numbers"},
        {"1", "nan", "a NaN or an infinity"},
        {"nan", "1", "a NaN or an infinity"},
        {"inf", "-inf", "a NaN or an infinity"},
        {"inf", "1e308", "a NaN or an infinity"},
        {"0", "1e-300", "'floor'"},
        {"1\n2\n", "1\n", "fewer lines than expected, after line 1"},
        {"", "1\n", "more lines than expected"},
        {"1\n", "1", "only one of the two outputs ends this line"},
        {"\001 8", "\001 9", "is binary"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_false(is_within(0, cases[i][0], cases[i][1]));
        assert_non_null(strstr(error.message, cases[i][2]));
    }
}

static void the_floor_scales_only_what_lies_below_it(void **state)
{
    (void)state;
    assert_true(is_within(2, "0 8", "0.5 9"));
    assert_true(deviation.largest == 0.25 && deviation.mean == 0.1875);
    assert_false(is_within(2, "0", "0.6"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_found_however_they_are_printed),
        cmocka_unit_test(all_else_is_wrong_with_place_and_cause),
        cmocka_unit_test(the_floor_scales_only_what_lies_below_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
