/* Examples of docs/model.md's formula, worked by hand. */
#include "harness/model/formula.h"
#include "harness/model/prices.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

/* JSON, with ' for ". */
static json_t *parse(const char *text)
{
    char copy[2048];
    assert_true(strlen(text) < sizeof copy);
    for (size_t i = 0; i <= strlen(text); i++)
        copy[i] = (char)(text[i] == '\'' ? '"' : text[i]);
    json_t *value = json_loads(copy, 0, NULL);
    assert_non_null(value);
    return value;
}

#define ADAPTIVE "'mechanism':'preload', 'strategy':'adaptive', "
#define DIRECT "'mechanism':'preload', 'strategy':'direct', "

static const char calibration_text[] =
    "{'empty_call_ns':1, 'mispredict_ns':5, 'page_fault_ns':1000, "
    "'functions':[{'name':'cbrt', 'throughput_ns':81, 'latency_ns':121}], 'hits':["
    " {" ADAPTIVE "'order':'in-order', 'entries':256, 'throughput_ns':2, 'latency_ns':2},"
    " {" ADAPTIVE "'order':'random', 'entries':256, 'throughput_ns':4, 'latency_ns':10},"
    " {" ADAPTIVE "'order':'random', 'entries':4096, 'throughput_ns':8, 'latency_ns':20},"
    " {" DIRECT "'order':'random', 'entries':256, 'throughput_ns':3, 'latency_ns':7}],"
    "'misses':[{" ADAPTIVE "'entries':256, 'throughput_ns':20, 'latency_ns':20},"
    "          {" DIRECT "'entries':256, 'throughput_ns':10, 'latency_ns':10}],"
    "'bypasses':[{" ADAPTIVE "'throughput_ns':1, 'latency_ns':1}]}";

static struct error reason;

static bool predict(const char *functions_text, struct saving *saving)
{
    json_t *functions = parse(functions_text), *calibration = parse(calibration_text);
    bool ok = saving_predict(functions, calibration, 1e9, saving, &reason);
    json_decref(functions);
    json_decref(calibration);
    return ok;
}

static void assert_near(double value, double expected)
{
    if (!(fabs(value - expected) <= 1e-6 * fabs(expected)))
        fail_msg("%.9g is not %.9g", value, expected);
}

static void a_price_is_linear_in_the_logarithm_of_the_size_and_level_beyond(void **state)
{
    (void)state;
    json_t *calibration = parse(calibration_text);
    struct price_list list = {calibration, "preload", "adaptive"};
    assert_near(price_of_hit_ns(&list, "random", 1), 4);
    assert_near(price_of_hit_ns(&list, "random", 1024), 6);
    assert_near(price_of_hit_ns(&list, "random", 4096), 8);
    assert_near(price_of_hit_ns(&list, "random", 1e9), 8);
    json_decref(calibration);
}

#define PROFILE(strategy)                                                                          \
    "'profile':{'mechanism_preload':1, 'strategy_" strategy "':1, 'tables':1, "

/*
 * 1,024 entries, 4 pages. The profile hit half as often, so its 40,000 followed become 80,000, and
 * its 510.24 mispredictions (1% of calls served) 1,010.24. Gained: 100,000 x 50. Spent: 80,000 x 2
 * + 20,000 x 6 + 1,024 x 20 + 8,976 x 1 + mispredictions x (5 + 15 - 6) + 4 x 1,000.
 */
static void each_kind_of_call_is_bought_at_its_price(void **state)
{
    (void)state;
    struct saving saving;
    assert_true(predict(
        "{'j0':{'calls':110000, 'hits':100000, 'misses':1024, 'bypassed':8976," PROFILE(
            "adaptive") "'calls':110000, 'hits':50000, 'misses':1024,"
                        " 'followed':40000, 'mispredicted_branches':510.24, 'distinct':1024,"
                        " 'missed_bytes':16384, 'timed_calls':64, 'timed_ns':3200}}}",
        &saving));
    assert_near(saving.predicted_ns, 5e6 - (160000 + 120000 + 20480 + 8976 + 1010.24 * 14 + 4000));
    assert_near(saving.most_ns, (110000 - 1024) * 50);
}

/* Nothing repeats. 1,024 entries are 4 pages, each of which faults twice. */
static void a_table_that_never_hits_is_a_loss(void **state)
{
    (void)state;
    struct saving saving;
    assert_true(
        predict("{'exp':{'calls':1e6, 'hits':0, 'misses':1e6," PROFILE(
                    "direct") "'most_entries':1024, 'calls':1e6, 'misses':1e6, 'distinct':1.02e6,"
                              " 'missed_bytes':16e6, 'timed_calls':32, 'timed_ns':160}}}",
                &saving));
    assert_near(saving.predicted_ns, -(1e6 * 10 + 8 * 1000));
    assert_true(saving.most_ns == 0);
}

/* Both repeat and neither hits. `outer` takes 32 ns, and that holds `leaf`. */
static void the_ceiling_counts_a_nested_call_once(void **state)
{
    (void)state;
    struct saving saving;
    assert_true(
        predict("{'outer':{'calls':10001, 'hits':0, 'bypassed':10001," PROFILE(
                    "adaptive") "'calls':10001, 'distinct':1, 'timed_calls':32, 'timed_ns':1024,"
                                " 'timed_inner_calls':64}},"
                                " 'leaf':{'calls':20002, 'hits':0, 'bypassed':20002," PROFILE(
                                    "adaptive") "'calls':20002, 'distinct':2, 'timed_calls':32, "
                                                "'timed_ns':320}}}",
                &saving));
    assert_near(saving.predicted_ns, -30003);
    assert_near(saving.most_ns, 10000 * 32);
}

/* 256 entries of 32 bytes are 512 calibrated ones, and 2 pages: a hit is 5 ns, and 4 for its width.
 */
static void a_wide_entry_costs_more_to_hit(void **state)
{
    (void)state;
    struct saving saving;
    assert_true(
        predict("{'f':{'calls':1256, 'hits':1000, 'misses':256," PROFILE(
                    "adaptive") "'calls':1256, 'hits':1000, 'misses':256, 'distinct':256,"
                                " 'missed_bytes':8192, 'timed_calls':32, 'timed_ns':3200}}}",
                &saving));
    assert_near(saving.predicted_ns, 1000 * (100 - 5 - 4) - 256 * 20 - 2 * 1000);
}

/* Short functions overlap by 8 ns, as a timed call does with the clock, and long ones by 20. */
static void a_long_call_overlaps_more_than_the_clock_shows(void **state)
{
    (void)state;
    json_t *calibration = json_pack("{s[]}", "functions");
    for (int i = 0; i < 10; i++)
        json_array_append_new(
            json_object_get(calibration, "functions"),
            json_pack("{si si}", "latency_ns", i < 5 ? 12 : 80, "throughput_ns", i < 5 ? 4 : 60));
    assert_true(overlap_ns(calibration, 6) == 0);
    assert_near(overlap_ns(calibration, 300), 12);
    json_decref(calibration);
}

/* A ten-millionth of a second, and 1 ns for the call itself, whatever the clock said. */
static void a_sampled_cost_is_a_share_of_the_baseline(void **state)
{
    (void)state;
    struct saving saving;
    assert_true(predict("{'f':{'calls':1000, 'hits':1000," PROFILE(
                            "adaptive") "'calls':1000, 'hits':1000, 'call_share':1e-7,"
                                        " 'timed_calls':32, 'timed_ns':320}}}",
                        &saving));
    assert_near(saving.predicted_ns, 1000 * (101 - 4));
}

#define SAMPLED_CBRT(share)                                                                        \
    "{'cbrt':{'calls':1000, 'hits':1000," PROFILE(                                                 \
        "adaptive") "'calls':1000, 'hits':1000, 'call_share':" share "}}}"

/* cbrt takes 81 ns, or 121 in a chain, and a hit 4, or 10. */
static void a_program_waits_for_a_hit_as_far_as_it_did_for_the_call(void **state)
{
    (void)state;
    struct saving saving;
    assert_true(predict(SAMPLED_CBRT("0.5e-7"), &saving));
    assert_near(saving.predicted_ns, 1000 * (51 - 4));
    assert_true(predict(SAMPLED_CBRT("1e-7"), &saving));
    assert_near(saving.predicted_ns, 1000 * (101 - 7));
    assert_true(predict(SAMPLED_CBRT("2e-7"), &saving));
    assert_near(saving.predicted_ns, 1000 * (201 - 10));
}

static void what_cannot_be_predicted_says_why(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"{'f':{'calls':9, 'hits':7}}", "the run holds no profile of f"},
        {"{'f':{'calls':9, 'hits':7, 'profile':{}}}", "no call of f was timed"},
        {"{'f':{'calls':9, 'hits':7, 'profile':{'too_deep':1, 'timed_calls':32}}}", "f recurses"},
        {"{'f':{'calls':9, 'hits':7, 'profile':{'timed_calls':32, 'mechanism_pass':1,"
         " 'strategy_lru':1}}}",
         "no prices for pass with the strategy lru"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        struct saving saving;
        assert_false(predict(cases[i][0], &saving));
        assert_non_null(strstr(reason.message, cases[i][1]));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_price_is_linear_in_the_logarithm_of_the_size_and_level_beyond),
        cmocka_unit_test(each_kind_of_call_is_bought_at_its_price),
        cmocka_unit_test(a_table_that_never_hits_is_a_loss),
        cmocka_unit_test(the_ceiling_counts_a_nested_call_once),
        cmocka_unit_test(a_long_call_overlaps_more_than_the_clock_shows),
        cmocka_unit_test(a_wide_entry_costs_more_to_hit),
        cmocka_unit_test(a_sampled_cost_is_a_share_of_the_baseline),
        cmocka_unit_test(a_program_waits_for_a_hit_as_far_as_it_did_for_the_call),
        cmocka_unit_test(what_cannot_be_predicted_says_why),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
