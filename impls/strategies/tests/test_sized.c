/* sized takes its size, and the price of a miss, from a profile. */
#include "impls/strategies/sized.h"

#include "impls/strategies/tests/bench.h"

static void start_expecting(struct bench *bench, uint32_t entries)
{
    bench_prepare(bench, 1, 1);
    bench->config.expected_entries = entries;
    bench->config.break_even_hits = 256;
    bench_start(bench);
}

static void call_with(struct bench *bench, uint64_t word)
{
    const uint64_t key[MEMO_MAX_WORDS] = {word};
    bench_call_key(bench, key);
}

static void small_integers_never_collide_in_a_table_of_the_expected_size(void **state)
{
    (void)state;
    struct bench bench;
    start_expecting(&bench, 9000);
    for (uint64_t i = 0; i < 27000; i++)
        call_with(&bench, i % 9000);
    assert_int_equal(bench.answers[MEMO_HIT], 18000);
    assert_int_equal(bench.budget.mapped_bytes, 16 * 32768);
    bench_stop(&bench);
}

static void it_steps_aside_from_new_keys_and_comes_back_for_repeats(void **state)
{
    (void)state;
    struct bench bench;
    start_expecting(&bench, 100);
    for (uint64_t i = 0; i < 1000000; i++)
        call_with(&bench, scramble(i));
    assert_in_range(bench.answers[MEMO_MISS], 1, 10000);
    assert_true(bench.unseen > 980000);
    for (uint64_t i = 0; i < 2000000; i++)
        call_with(&bench, i % 100);
    assert_true(bench.answers[MEMO_HIT] > 900000);
    bench_stop(&bench);
}

static void a_large_table_is_given_time_to_fill(void **state)
{
    (void)state;
    struct bench bench;
    start_expecting(&bench, 400000);
    for (uint64_t i = 0; i < 1200000; i++)
        call_with(&bench, scramble(i) % 400000);
    assert_int_equal(bench.answers[MEMO_BYPASS], 0);
    bench_stop(&bench);
}

static void a_few_keys_that_collide_get_another_hash(void **state)
{
    (void)state;
    for (uint64_t set = 0; set < 8; set++) {
        struct bench bench;
        start_expecting(&bench, 256);
        for (uint64_t i = 0; i < 400000; i++)
            call_with(&bench, scramble(1000 * set + i % 40));
        assert_in_range(bench.answers[MEMO_MISS], 40, 4000);
        bench_stop(&bench);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(small_integers_never_collide_in_a_table_of_the_expected_size),
        cmocka_unit_test(it_steps_aside_from_new_keys_and_comes_back_for_repeats),
        cmocka_unit_test(a_large_table_is_given_time_to_fill),
        cmocka_unit_test(a_few_keys_that_collide_get_another_hash),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
