#include "harness/base/files.h"
#include "harness/results/calibration.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#undef fail
#include <cmocka.h>

#define SAMPLE "microbench/tests/calibration-v1.json"

/* The reader's message for the sample with one piece of text replaced; empty if it is accepted. */
static struct error read_changed(const char *old, const char *new)
{
    struct pool pool = {0};
    struct error error = {""};
    const char *sample = file_read(&pool, SAMPLE, 1 << 20, NULL);
    assert_non_null(sample);
    const char *at = strstr(sample, old);
    assert_non_null(at);
    char path[] = "/tmp/calibration-XXXXXX";
    close(mkstemp(path));
    assert_true(file_write(
        path, pool_printf(&pool, "%.*s%s%s", (int)(at - sample), sample, new, at + strlen(old)),
        0600, &error));
    json_t *document = calibration_read(path, &error);
    assert_int_equal(document == NULL, strstr(error.message, path) != NULL);
    json_decref(document);
    unlink(path);
    pool_free(&pool);
    return error;
}

static void assert_refused(const char *old, const char *new, const char *cause)
{
    struct error error = read_changed(old, new);
    assert_non_null(strstr(error.message, cause));
}

static void version_1_is_read_with_a_byte_order_mark_or_new_keys(void **state)
{
    (void)state;
    assert_int_equal(read_changed("{", "{").message[0], 0);
    assert_int_equal(read_changed("{", "\xef\xbb\xbf{\r\n\"later\": [],").message[0], 0);
}

static void damage_is_named(void **state)
{
    (void)state;
    assert_refused("\"version\": 1", "\"version\": 2", "version 2");
    assert_refused("\"version\": 1", "\"version\": NaN", ":2: not valid JSON");
    assert_refused("\"latency_ns\"", "\"latency\"", "functions[0]: 'latency_ns' is missing");
    assert_refused("\"cycle_ns\": ", "\"cycle_ns\": -", ":8: 'cycle_ns' must be a number above 0");
    assert_refused("\"hit_rate\"", "\"hit_rate\": 50, \"was\"",
                   "hit_rate_curves[0]: points[0]: 'hit_rate' must be a number from 0 to 1");
}

static void a_file_past_the_limit_is_refused(void **state)
{
    (void)state;
    struct pool pool = {0};
    assert_refused("{", pool_printf(&pool, "%*s", 4 << 20, "{"), "limit of 4 MiB");
    pool_free(&pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(version_1_is_read_with_a_byte_order_mark_or_new_keys),
        cmocka_unit_test(damage_is_named),
        cmocka_unit_test(a_file_past_the_limit_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
