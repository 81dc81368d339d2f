#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#undef fail /* the harness has its own */

#include "harness/base/environment.h"
#include "harness/base/shell.h"

/* The arguments, between bars. */
static const char *started_as(struct pool *pool, const char *command)
{
    struct words environment =
        words_split(pool, "PATH=/usr/bin:/bin,ONE=1,TWO=a b,NONE=,ALL=*", ",");
    return words_join(pool, shell_invocation(pool, command, environment, "/").arguments, "|");
}

static void words_quotes_and_variables_need_no_shell(void **state)
{
    (void)state;
    struct pool pool = {0};
    assert_string_equal(started_as(&pool, " cat  -n\t--x=$ONE "), "cat|-n|--x=1");
    assert_string_equal(started_as(&pool, "/bin/cat '$ONE *' \"$TWO\"${ONE}x ''"),
                        "/bin/cat|$ONE *|a b1x|");
    pool_free(&pool);
}

static void anything_else_is_left_to_the_shell(void **state)
{
    (void)state;
    static const char *const commands[] = {
        "cat <x",  "cat | cat",     "cat &",     "cat; cat",     "cat\ncat",        "cat *",
        "cat ~",   "cat #x",        "cat $TWO",  "cat $NONE",    "cat $ALL",        "cat $UNSET",
        "cat $$",  "cat ${ONE:-2}", "cat `x`",   "cat \"$(x)\"", "cat \\x",         "cat 'x",
        "cat \"x", "A=1 cat",       "echo -e x", "! cat",        "no-such-program", "",
    };
    struct pool pool = {0};
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++)
        assert_string_equal(started_as(&pool, commands[i]),
                            pool_printf(&pool, "sh|-c|%s", commands[i]));
    pool_free(&pool);
}

static void a_path_expands_variables_and_names_an_unset_one(void **state)
{
    (void)state;
    struct pool pool = {0};
    struct error error;
    struct words environment = words_split(&pool, "A=1 AB=$A", " ");
    assert_string_equal(environment_expand(&pool, environment, "${A}B/$AB/$$A/$", &error),
                        "1B/$A/$A/$");
    assert_null(environment_expand(&pool, environment, "$B", &error));
    assert_string_equal(error.message, "the variable B is not set");
    pool_free(&pool);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(words_quotes_and_variables_need_no_shell),
        cmocka_unit_test(anything_else_is_left_to_the_shell),
        cmocka_unit_test(a_path_expands_variables_and_names_an_unset_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
