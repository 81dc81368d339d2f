/* direct is the table of the thesis's section 2.2, to the letter. */
#include "impls/strategies/direct.h"

#include "impls/strategies/tests/bench.h"

/* Whether storing `second` takes the place of `first`. */
static bool evicts(uint64_t entries, uint32_t words, const uint64_t *first, const uint64_t *second)
{
    struct bench bench;
    bench_prepare(&bench, words, 1);
    bench.config.entries = entries;
    bench_start(&bench);
    assert_int_equal(bench_call_key(&bench, first), MEMO_MISS);
    assert_int_equal(bench_call_key(&bench, first), MEMO_HIT);
    assert_int_equal(bench_call_key(&bench, second), MEMO_MISS);
    assert_int_equal(bench_call_key(&bench, second), MEMO_HIT);
    bool evicted = bench_call_key(&bench, first) == MEMO_MISS;
    bench_stop(&bench);
    return evicted;
}

static void the_index_is_the_xor_of_the_four_quarters(void **state)
{
    (void)state;
    const uint64_t pi = 0x400921fb54442d18, index = 0x4009 ^ 0x21fb ^ 0x5444 ^ 0x2d18;
    assert_true(evicts(0, 1, &pi, &index));
    for (int bit = 0; bit < 16; bit++)
        assert_false(evicts(0, 1, &pi, &(uint64_t){index ^ UINT64_C(1) << bit}));
}

static void arguments_are_xored_first(void **state)
{
    (void)state;
    assert_true(evicts(0, 2, (uint64_t[]){2, 3}, (uint64_t[]){3, 2}));
    assert_false(evicts(0, 2, (uint64_t[]){2, 3}, (uint64_t[]){2, 4}));
}

static void a_smaller_table_masks_the_high_bits(void **state)
{
    (void)state;
    assert_true(evicts(256, 1, &(uint64_t){0x0134}, &(uint64_t){0xff34}));
    assert_false(evicts(256, 1, &(uint64_t){0x0134}, &(uint64_t){0x01b4}));
}

static void it_holds_65536_entries_in_one_mebibyte(void **state)
{
    (void)state;
    struct bench bench;
    bench_prepare(&bench, 1, 1);
    bench_start(&bench);
    for (uint64_t i = 0; i < UINT64_C(2) * 65536; i++)
        assert_int_equal(bench_call_key(&bench, &(uint64_t){i % 65536}),
                         i < 65536 ? MEMO_MISS : MEMO_HIT);
    assert_int_equal(bench.budget.mapped_bytes, 1 << 20);
    bench_stop(&bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_index_is_the_xor_of_the_four_quarters),
        cmocka_unit_test(arguments_are_xored_first),
        cmocka_unit_test(a_smaller_table_masks_the_high_bits),
        cmocka_unit_test(it_holds_65536_entries_in_one_mebibyte),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
