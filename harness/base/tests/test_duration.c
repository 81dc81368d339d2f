#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "harness/base/duration.h"

static void units_add_up_and_a_bare_number_is_seconds(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        int64_t ms;
    } cases[] = {
        {"90", 90000}, {"500ms", 500}, {"1.5m", 90000}, {"1h30m", 5400000}, {"10 Min", 600000}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        int64_t span_ns = 0;
        assert_true(duration_parse(cases[i].text, &span_ns));
        assert_int_equal(span_ns, cases[i].ms * 1000000);
    }
}

static void what_is_not_a_positive_span_is_refused(void **state)
{
    (void)state;
    static const char *const texts[] = {"",    "0",   "-1",   "m",     "1m30",  "1,5m",
                                        "nan", "1e9", "0x10", "9999h", "5 days"};
    int64_t span_ns;
    for (size_t i = 0; i < sizeof texts / sizeof *texts; i++)
        assert_false(duration_parse(texts[i], &span_ns));
}

static void a_span_is_written_in_its_two_largest_units(void **state)
{
    (void)state;
    assert_string_equal(duration_format(NS_PER_SECOND / 4).text, "250ms");
    assert_string_equal(duration_format(185 * NS_PER_SECOND).text, "3m05s");
    assert_string_equal(duration_format(5400 * NS_PER_SECOND).text, "1h30m");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(units_add_up_and_a_bare_number_is_seconds),
        cmocka_unit_test(what_is_not_a_positive_span_is_refused),
        cmocka_unit_test(a_span_is_written_in_its_two_largest_units),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
