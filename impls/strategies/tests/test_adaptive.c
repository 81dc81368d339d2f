/* What adaptive decides, under a clock that the test drives: no result depends on real time. */
#include "impls/strategies/adaptive.h"

#include "impls/strategies/tests/bench.h"

enum {
    CHEAP_NS = 5,  /* like exp */
    COSTLY_NS = 60 /* like j0 */
};
static const uint64_t million = 1000000;

static void start(struct bench *bench, uint64_t call_ns)
{
    bench_prepare(bench, 1, 1);
    bench->call_ns = call_ns;
    bench_start(bench);
}

static void sweep_new_arguments(struct bench *bench, uint64_t calls)
{
    static uint64_t next = UINT64_C(1) << 40;
    bench_sweep(bench, next, calls, calls);
    next += calls;
}

static void without_reuse_it_steps_aside_and_stays_small(void **state)
{
    (void)state;
    for (uint64_t call_ns = CHEAP_NS; call_ns <= COSTLY_NS; call_ns += COSTLY_NS - CHEAP_NS) {
        struct bench bench;
        start(&bench, call_ns);
        sweep_new_arguments(&bench, 10 * million);
        assert_in_range(bench.answers[MEMO_MISS], 1, million / 10);
        assert_in_range(bench.budget.peak_bytes, 1, 1 << 20);
        bench_stop(&bench);
    }
}

static void calls_that_lie_far_apart_get_a_short_first_try(void **state)
{
    (void)state;
    for (uint64_t gap_ns = 0; gap_ns <= 2000; gap_ns += 2000) {
        struct bench bench;
        start(&bench, COSTLY_NS);
        for (uint64_t i = 0; i < 100000; i++) {
            bench_now_ns += i == 1000 ? million : gap_ns;
            bench_call(&bench, i);
        }
        assert_in_range(bench.answers[MEMO_MISS], gap_ns ? 1 : 30000, gap_ns ? 12000 : 40000);
        for (uint64_t i = 0; i < 200000; i++) {
            bench_now_ns += gap_ns;
            bench_call(&bench, million + i % 20000);
        }
        assert_in_range(bench.answers[MEMO_HIT], 120000, 180000);
        bench_stop(&bench);
    }
}

static void it_comes_back_for_a_set_of_any_size(void **state)
{
    (void)state;
    for (uint64_t call_ns = CHEAP_NS; call_ns <= COSTLY_NS; call_ns += COSTLY_NS - CHEAP_NS)
        for (uint64_t arguments = 1; arguments <= 4096; arguments *= 4) {
            struct bench bench;
            start(&bench, call_ns);
            sweep_new_arguments(&bench, 2 * million);
            assert_in_range(bench_sweep(&bench, 0, arguments, million), 90, 100);
            bench_stop(&bench);
        }
}

static void a_million_arguments_in_order_are_followed(void **state)
{
    (void)state;
    struct bench bench;
    start(&bench, COSTLY_NS);
    bench_sweep(&bench, 0, million, 3 * million);
    assert_in_range(bench_sweep(&bench, 0, million, million), 99, 100);
    assert_int_equal(bench.table.best_route, MEMO_FOLLOW);
    assert_in_range(bench.budget.peak_bytes, 16 * million, 24 * million);
    bench_stop(&bench);
}

static void long_runs_from_anywhere_hit_under_a_thin_index(void **state)
{
    (void)state;
    struct bench bench;
    start(&bench, COSTLY_NS);
    bench_sweep(&bench, 0, 200000, 600000);
    bench_draw(&bench, 200000, 100, 2 * million);
    assert_in_range(bench_draw(&bench, 200000, 100, million), 99, 100);
    assert_true(memo_log_is_thin(&bench.table.log));
    assert_in_range(bench.table.log.count, 200000, 210000);
    bench_stop(&bench);
}

static void a_set_learnt_in_order_hits_in_any_order(void **state)
{
    (void)state;
    for (uint64_t arguments = 256; arguments <= 1 << 18; arguments *= 32) {
        struct bench bench;
        start(&bench, COSTLY_NS);
        bench_sweep(&bench, 0, arguments, 4 * arguments);
        bench_draw(&bench, arguments, 1, million);
        assert_in_range(bench_draw(&bench, arguments, 1, million), 99, 100);
        assert_non_null(bench.table.front.slots);
        bench_sweep(&bench, 0, arguments, million);
        assert_int_equal(bench.table.best_route, MEMO_FOLLOW);
        bench_stop(&bench);
    }
}

static void any_one_argument_hits_after_a_long_run_of_new_ones(void **state)
{
    (void)state;
    struct bench bench;
    bench_prepare(&bench, 1, 1);
    bench.config.options[0] = 0;
    bench_start(&bench);
    for (uint64_t argument = 0; argument < 40; argument++) {
        sweep_new_arguments(&bench, 20000);
        assert_in_range(bench_sweep(&bench, argument, 1, 1000), 90, 100);
    }
    assert_int_equal(bench.answers[MEMO_BYPASS], 0);
    bench_stop(&bench);
}

static void a_cheap_function_gets_no_large_table_out_of_order(void **state)
{
    (void)state;
    struct bench bench;
    start(&bench, CHEAP_NS);
    bench_draw(&bench, 200000, 1, 5 * million);
    assert_in_range(bench.budget.peak_bytes, 1, 1 << 20);
    bench_stop(&bench);
}

/* One call in eight is new, for ever, so the log never stops growing and no trial is due. */
static void a_drifting_set_of_wide_entries_gets_a_large_table_only_if_costly(void **state)
{
    (void)state;
    for (int costly = 0; costly < 2; costly++) {
        struct bench bench;
        bench_prepare(&bench, 3, 7);
        bench.call_ns = costly ? 400 : 50;
        bench_start(&bench);
        for (uint64_t call = 0; call < 4 * million; call++)
            bench_call(&bench, call / 8 + scramble(call) % 20000);
        uint64_t hit_percent = bench.answers[MEMO_HIT] / (4 * million / 100);
        assert_in_range(hit_percent, costly ? 80 : 0, costly ? 100 : 40);
        bench_stop(&bench);
    }
}

static void a_few_stray_hits_do_not_hide_a_long_cycle(void **state)
{
    (void)state;
    struct bench bench;
    start(&bench, CHEAP_NS);
    uint64_t hits = 0;
    for (uint64_t i = 0; i < 8 * million; i++) {
        uint64_t argument = i % 200000;
        bool stray = argument % 100 == 99;
        bool hit = bench_call(&bench, stray ? argument - 50 : argument) == MEMO_HIT;
        hits += hit && i >= 7 * million;
    }
    assert_in_range(hits, million / 100 * 95, million);
    bench_stop(&bench);
}

static void a_cheap_function_is_not_served_for_a_few_hot_keys_among_new_ones(void **state)
{
    (void)state;
    struct bench bench;
    start(&bench, 3 * (uint64_t)CHEAP_NS);
    for (uint64_t i = 0; i < 4 * million; i++)
        bench_call(&bench, scramble(i) % 5 < 2 ? scramble(~i) % 2000 : million + i);
    assert_in_range(bench.answers[MEMO_MISS], 1, 4 * million / 50);
    bench_stop(&bench);
}

static void near_repeats_need_no_large_table(void **state)
{
    (void)state;
    struct bench bench;
    start(&bench, COSTLY_NS);
    for (uint64_t i = 0; i < 8 * million; i++)
        bench_call(&bench, i / 4);
    assert_in_range(bench.answers[MEMO_HIT], 5 * million + million * 9 / 10, 6 * million);
    assert_in_range(bench.budget.peak_bytes, 1, 3 << 20);
    bench_stop(&bench);
}

static void a_full_table_gives_way_to_a_new_phase(void **state)
{
    (void)state;
    struct bench bench;
    bench_prepare(&bench, 1, 1);
    bench.config.entries = 20000;
    bench_start(&bench);
    for (uint64_t first = 0; first < 3 * million; first += million) {
        bench_sweep(&bench, first, 19000, million);
        assert_in_range(bench_sweep(&bench, first, 19000, 100000), 99, 100);
    }
    bench_stop(&bench);
}

static void hits_that_the_clock_shows_to_be_slower_are_given_up(void **state)
{
    (void)state;
    struct bench bench;
    start(&bench, CHEAP_NS);
    bench.hit_ns = 2 * (uint64_t)CHEAP_NS;
    bench_draw(&bench, 2000, 1, million);
    assert_in_range(bench_draw(&bench, 2000, 1, million), 0, 2);
    bench.hit_ns = 1;
    bench_draw(&bench, 2000, 1, 9 * million);
    assert_in_range(bench_draw(&bench, 2000, 1, million), 99, 100);
    bench_stop(&bench);
}

static void hits_with_no_estimated_gain_are_tried_too(void **state)
{
    (void)state;
    struct bench bench;
    start(&bench, CHEAP_NS);
    bench_sweep(&bench, 0, 40000, million);
    bench.hit_ns = 4 * (uint64_t)CHEAP_NS;
    bench_draw(&bench, 40000, 1, million / 2);
    assert_in_range(bench_draw(&bench, 40000, 1, million), 0, 10);
    bench_stop(&bench);
}

static void a_function_that_becomes_costly_is_timed_again(void **state)
{
    (void)state;
    struct bench bench;
    start(&bench, CHEAP_NS);
    sweep_new_arguments(&bench, million);
    bench.call_ns = 1000;
    bench_sweep(&bench, 0, 300000, 900000);
    assert_in_range(bench_sweep(&bench, 0, 300000, 300000), 99, 100);
    bench_stop(&bench);
}

static void a_function_that_becomes_cheaper_than_a_hit_is_timed_again(void **state)
{
    (void)state;
    struct bench bench;
    start(&bench, 200);
    bench_draw(&bench, 2000, 1, 100000);
    bench.call_ns = CHEAP_NS;
    bench.hit_ns = 2 * (uint64_t)CHEAP_NS;
    bench_draw(&bench, 2000, 1, 25 * million);
    assert_in_range(bench_draw(&bench, 2000, 1, million), 0, 10);
    bench_stop(&bench);
}

static void memory_that_was_refused_is_asked_for_again(void **state)
{
    (void)state;
    struct bench bench;
    start(&bench, COSTLY_NS);
    bench.budget.limit_bytes = 0;
    sweep_new_arguments(&bench, 100000);
    bench.budget.limit_bytes = 64 << 20;
    bench_sweep(&bench, 0, 300000, 1500000);
    assert_in_range(bench_sweep(&bench, 0, 300000, 300000), 99, 100);
    bench_stop(&bench);
}

static void the_start_of_a_run_is_indexed_once(void **state)
{
    (void)state;
    struct bench bench;
    start(&bench, COSTLY_NS);
    bench_sweep(&bench, 0, 100000, 400000);
    uint32_t before = bench.table.log.index.filled, rounds = 400;
    for (uint32_t round = 0; round < rounds; round++) {
        sweep_new_arguments(&bench, 40);
        bench_sweep(&bench, 50001, 200, 200);
    }
    uint32_t copies = 0;
    for (uint32_t i = 0; i < memo_index_size(&bench.table.log.index); i++) {
        uint32_t *slot = &bench.table.log.index.slots[i];
        copies += i && *slot && *slot == slot[-1];
    }
    assert_true(bench.table.log.index.filled > before);
    assert_int_equal(copies, 0);
    bench_stop(&bench);
}

static void without_reuse_few_calls_are_seen_at_all(void **state)
{
    (void)state;
    for (uint64_t call_ns = CHEAP_NS; call_ns <= COSTLY_NS; call_ns += COSTLY_NS - CHEAP_NS) {
        struct bench bench;
        start(&bench, call_ns);
        sweep_new_arguments(&bench, call_ns == CHEAP_NS ? million / 10 : 2 * million);
        bench.unseen = 0;
        sweep_new_arguments(&bench, million);
        assert_in_range(bench.unseen, million / 100 * (call_ns == CHEAP_NS ? 92 : 82), million);
        assert_in_range(bench_sweep(&bench, 0, 4096, million), call_ns == CHEAP_NS ? 90 : 95, 100);
        bench_stop(&bench);
    }
}

static void a_long_cycle_that_a_glance_has_caught_is_watched_whole(void **state)
{
    (void)state;
    struct bench bench;
    start(&bench, CHEAP_NS);
    bench_sweep(&bench, 0, 196608, UINT64_C(8) * 196608);
    assert_in_range(bench_sweep(&bench, 0, 196608, 196608), 95, 100);
    bench_stop(&bench);
}

static void repeats_that_cannot_repay_are_not_watched_for_ever(void **state)
{
    (void)state;
    struct bench bench;
    start(&bench, CHEAP_NS);
    bench_draw(&bench, 200000, 1, 3 * million);
    assert_in_range(bench.unseen, 3 * million / 100 * 85, 3 * million);
    bench_stop(&bench);
}

/* One call site repeats a short cycle, and another never repeats. */
static void followed_hits_between_misses_do_not_keep_a_cheap_function_served(void **state)
{
    (void)state;
    struct bench bench;
    start(&bench, 3 * (uint64_t)CHEAP_NS);
    bench_sweep(&bench, 0, 150, 100000);
    bench.answers[MEMO_MISS] = 0;
    for (uint64_t i = 0; i < million; i++) {
        bench_call(&bench, i % 150);
        bench_call(&bench, million + i);
    }
    assert_in_range(bench.answers[MEMO_MISS], 1, million / 20);
    bench_stop(&bench);
}

static void a_function_that_is_slow_only_while_cold_wins_its_trials(void **state)
{
    (void)state;
    struct bench bench;
    start(&bench, CHEAP_NS);
    bench.hit_ns = CHEAP_NS + 2;
    uint64_t warm_calls = 0;
    for (uint64_t i = 0; i < 2 * million; i++) {
        if (bench_call(&bench, scramble(i) % 2000) == MEMO_HIT)
            warm_calls = 0;
        else if (warm_calls++ < 400)
            bench_now_ns += CHEAP_NS;
    }
    assert_in_range(bench.answers[MEMO_HIT], 1, 2 * million / 10);
    bench_stop(&bench);
}

static void the_guard_of_a_miss_counts_against_the_table(void **state)
{
    (void)state;
    struct bench bench;
    start(&bench, 2 * (uint64_t)CHEAP_NS);
    bench.guard_ns = 30;
    for (uint64_t i = 0; i < million; i++)
        bench_call(&bench, i / 2);
    assert_in_range(memo_call_cycles(&bench.table.stopwatch), 35, 45);
    assert_in_range(bench.answers[MEMO_MISS], 1, million / 50);
    bench_stop(&bench);
}

static void long_keys_hit_in_any_order_with_no_front(void **state)
{
    (void)state;
    static const uint32_t lengths[] = {6, 17, MEMO_MAX_WORDS};
    for (size_t i = 0; i < MEMO_COUNT(lengths); i++) {
        struct bench bench;
        bench_prepare(&bench, lengths[i], 1);
        bench.call_ns = 10 * (uint64_t)lengths[i];
        bench_start(&bench);
        bench_sweep(&bench, 0, 3000, 60000);
        assert_in_range(bench_sweep(&bench, 0, 3000, 60000), 90, 100);
        assert_int_equal(bench.table.best_route, MEMO_FOLLOW);
        assert_in_range(bench_draw(&bench, 3000, 1, 100000), 90, 100);
        assert_null(bench.table.front.slots);
        bench_stop(&bench);
    }
}

/* Keys of zeros but for two round numbers, anywhere and of either sign, as in a sparse block. */
static void long_keys_of_round_numbers_hash_evenly(void **state)
{
    (void)state;
    enum {
        BITS = 16
    };
    static uint8_t loads[1 << BITS];
    static const double numbers[] = {1, -1, 2, -0.0};
    uint64_t keys = 0, pairs = 0;
    for (uint32_t first = 0; first < MEMO_MAX_WORDS; first++)
        for (uint32_t second = 0; second < first; second++)
            for (uint32_t choice = 0; choice < 16; choice++, keys++) {
                uint64_t key[MEMO_MAX_WORDS] = {0};
                key[first] = memo_double_bits(numbers[choice / 4]);
                key[second] = memo_double_bits(numbers[choice % 4]);
                pairs += loads[memo_hash(key, MEMO_MAX_WORDS) >> (64 - BITS)]++;
            }
    uint64_t by_chance = keys * keys / 2 >> BITS;
    assert_in_range(pairs, 0, by_chance + by_chance / 4);
}

static void keys_that_differ_in_any_one_word_are_unequal(void **state)
{
    (void)state;
    const uint64_t zeros[MEMO_MAX_WORDS] = {0};
    for (uint32_t word = 0; word < MEMO_MAX_WORDS; word++) {
        uint64_t key[MEMO_MAX_WORDS] = {0};
        key[word] = 1;
        for (uint32_t words = 0; words <= MEMO_MAX_WORDS; words++)
            assert_int_equal(memo_words_equal(key, zeros, words), word >= words);
    }
}

enum {
    REPEATING_SITE = 0x401234,
    OTHER_SITE = 0x401260,
    ROUND_CALLS = 300000
};

/*
 * Two sites take turns of `turn` calls. One cycles through `arguments`, and the other through
 * `others`. Gives each one's percentage of hits, and returns that of misses among all the calls.
 */
static uint64_t take_turns(struct bench *bench, uint64_t turn, uint64_t arguments, uint64_t others,
                           uint64_t hits[2])
{
    static uint64_t made[2];
    uint64_t misses = bench->answers[MEMO_MISS];
    hits[0] = hits[1] = 0;
    for (uint64_t i = 0; i < ROUND_CALLS; i++) {
        uint64_t other = i / turn % 2;
        bench->site = other ? OTHER_SITE : REPEATING_SITE;
        uint64_t argument = (other << 50) + made[other]++ % (other ? others : arguments);
        hits[other] += bench_call(bench, argument) == MEMO_HIT;
    }
    hits[0] /= ROUND_CALLS / 200;
    hits[1] /= ROUND_CALLS / 200;
    return (bench->answers[MEMO_MISS] - misses) / (ROUND_CALLS / 100);
}

static void a_site_with_no_reuse_is_off_until_it_has_some(void **state)
{
    (void)state;
    for (uint64_t call_ns = 3 * CHEAP_NS; call_ns <= COSTLY_NS; call_ns *= 4)
        for (uint64_t turn = 1; turn <= 10000; turn *= 100)
            for (uint64_t arguments = 10; arguments <= 2000; arguments *= 200) {
                struct bench bench;
                uint64_t hits[2];
                start(&bench, call_ns);
                bench.peeks = turn != 100;
                take_turns(&bench, turn, arguments, UINT64_MAX, hits);
                assert_in_range(take_turns(&bench, turn, arguments, UINT64_MAX, hits), 0, 1);
                assert_in_range(hits[0], 90, 100);
                for (int round = 0; round < 3; round++)
                    take_turns(&bench, turn, arguments, arguments, hits);
                assert_in_range(hits[1], 90, 100);
                bench_stop(&bench);
            }
}

static void a_site_that_never_hits_stays_on_if_another_uses_its_entries(void **state)
{
    (void)state;
    struct bench bench;
    start(&bench, COSTLY_NS);
    for (uint64_t i = 0; i < 2 * million; i++) {
        bench.site = i % 2 ? REPEATING_SITE : OTHER_SITE;
        bench_call(&bench, i / 2);
    }
    assert_in_range(bench.answers[MEMO_HIT], million / 100 * 97, million);
    bench_stop(&bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(without_reuse_it_steps_aside_and_stays_small),
        cmocka_unit_test(calls_that_lie_far_apart_get_a_short_first_try),
        cmocka_unit_test(it_comes_back_for_a_set_of_any_size),
        cmocka_unit_test(a_million_arguments_in_order_are_followed),
        cmocka_unit_test(long_runs_from_anywhere_hit_under_a_thin_index),
        cmocka_unit_test(a_set_learnt_in_order_hits_in_any_order),
        cmocka_unit_test(any_one_argument_hits_after_a_long_run_of_new_ones),
        cmocka_unit_test(a_cheap_function_gets_no_large_table_out_of_order),
        cmocka_unit_test(a_drifting_set_of_wide_entries_gets_a_large_table_only_if_costly),
        cmocka_unit_test(a_few_stray_hits_do_not_hide_a_long_cycle),
        cmocka_unit_test(a_cheap_function_is_not_served_for_a_few_hot_keys_among_new_ones),
        cmocka_unit_test(near_repeats_need_no_large_table),
        cmocka_unit_test(a_full_table_gives_way_to_a_new_phase),
        cmocka_unit_test(hits_that_the_clock_shows_to_be_slower_are_given_up),
        cmocka_unit_test(hits_with_no_estimated_gain_are_tried_too),
        cmocka_unit_test(a_function_that_becomes_costly_is_timed_again),
        cmocka_unit_test(a_function_that_becomes_cheaper_than_a_hit_is_timed_again),
        cmocka_unit_test(memory_that_was_refused_is_asked_for_again),
        cmocka_unit_test(the_start_of_a_run_is_indexed_once),
        cmocka_unit_test(without_reuse_few_calls_are_seen_at_all),
        cmocka_unit_test(a_long_cycle_that_a_glance_has_caught_is_watched_whole),
        cmocka_unit_test(repeats_that_cannot_repay_are_not_watched_for_ever),
        cmocka_unit_test(followed_hits_between_misses_do_not_keep_a_cheap_function_served),
        cmocka_unit_test(a_function_that_is_slow_only_while_cold_wins_its_trials),
        cmocka_unit_test(the_guard_of_a_miss_counts_against_the_table),
        cmocka_unit_test(long_keys_hit_in_any_order_with_no_front),
        cmocka_unit_test(long_keys_of_round_numbers_hash_evenly),
        cmocka_unit_test(a_site_with_no_reuse_is_off_until_it_has_some),
        cmocka_unit_test(a_site_that_never_hits_stays_on_if_another_uses_its_entries),
        cmocka_unit_test(keys_that_differ_in_any_one_word_are_unequal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
