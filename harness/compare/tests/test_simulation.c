/* Seeded noise through the summary and the gate. It prints the figures of docs/gate.md. */
#include "harness/base/alloc.h"
#include "harness/compare/change.h"
#include "harness/results/summary.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

enum {
    TRIALS = 2000,
    GATE_TRIALS = 400,
    ROWS = 50,
    PAIRS = 40,
};

enum noise {
    NORMAL,
    SKEWED,
    DRIFTING,
    TWO_HUMPED,
    NOISE_COUNT,
};

static const char *const noise_names[] = {"normal", "skewed", "drifting", "two-humped"};
static const double true_speedup = 1.3;
static unsigned short random_state[3] = {1, 2, 3};

static double normal(void)
{
    double radius = sqrt(-2 * log(1 - erand48(random_state)));
    return radius * cos(2 * M_PI * erand48(random_state));
}

/* `progress` goes from 0 to 1 over a run. Normal noise gives a log ratio a deviation of 2%. */
static double slowdown(enum noise noise, double progress)
{
    double jitter = exp(0.02 * M_SQRT1_2 * normal());
    if (noise == SKEWED)
        return 1 + 0.02 * exp(normal());
    if (noise == DRIFTING)
        return jitter * (1 + 0.2 * progress) * (progress > 0.5 ? 1.1 : 1);
    return noise == TWO_HUMPED && erand48(random_state) < 0.3 ? 1.15 * jitter : jitter;
}

static struct results *results_with(size_t variants, unsigned pairs)
{
    struct results *results = alloc_zeroed(1, sizeof *results);
    results->run = run_new("simulation");
    results->series = alloc_zeroed(2 * variants, sizeof *results->series);
    for (size_t row = 0; row < 2 * variants; row++) {
        char *input = alloc_printf("%zu", row / 2);
        run_add_row(results->run, "app", input, row % 2 ? "memo" : "plain",
                    row % 2 ? "plain" : NULL);
        free(input);
        struct stored_sample *samples = alloc_zeroed(pairs, sizeof *samples);
        results->series[row] = (struct series){samples, pairs};
        for (unsigned round = 0; round < pairs; round++)
            samples[round] =
                (struct stored_sample){.round = round,
                                       .output_digest = alloc_printf("0"),
                                       .values = alloc_zeroed(1, sizeof(struct stored_value)),
                                       .value_count = 1};
    }
    return results;
}

/* The first `losers` variants lose that share of their speedup. Each round draws its order. */
static void measure(struct results *results, enum noise noise, size_t losers, double loss)
{
    for (size_t row = 0; row < results->run->row_count; row += 2) {
        const struct series *plain = &results->series[row], *memo = plain + 1;
        double speedup = true_speedup * (row / 2 < losers ? 1 - loss : 1);
        for (size_t round = 0; round < plain->count; round++) {
            double offset = erand48(random_state) < 0.5 ? 0.25 : 0.75,
                   rounds = (double)plain->count;
            plain->samples[round].values->value =
                1e8 * slowdown(noise, ((double)round + offset) / rounds);
            memo->samples[round].values->value =
                1e8 / speedup * slowdown(noise, ((double)round + 1 - offset) / rounds);
        }
    }
}

static void the_interval_covers_the_injected_ratio(void **state)
{
    (void)state;
    static const unsigned sizes[] = {6, 15, PAIRS};
    for (enum noise noise = SKEWED; noise < NOISE_COUNT; noise++) {
        for (size_t size = 0; size < sizeof sizes / sizeof *sizes; size++) {
            struct results *results = results_with(1, sizes[size]);
            int covered = 0;
            for (int trial = 0; trial < TRIALS; trial++) {
                measure(results, noise, 0, 0);
                struct summary *summary = summary_new(results);
                struct estimate ratio = summary->lines[0].ratio;
                covered += ratio.low <= true_speedup && true_speedup <= ratio.high;
                summary_free(summary);
            }
            print_message("coverage, %s noise, %u pairs: %.1f%% of %d\n", noise_names[noise],
                          sizes[size], 100.0 * covered / TRIALS, TRIALS);
            assert_true(covered >= 0.94 * TRIALS);
            results_free(results);
        }
    }
}

struct scenario {
    enum noise noise;
    unsigned pairs;
    size_t rows, losers;
    double loss;
    int trials;
};

/* The share of trials with an alarm: on the one row that lost, if there is just one. */
static double share_of_alarms(struct scenario scenario)
{
    const struct compare_request request = {.threshold = COMPARE_DEFAULT_THRESHOLD};
    struct results *old = results_with(scenario.rows, scenario.pairs);
    struct results *new = results_with(scenario.rows, scenario.pairs);
    size_t alarms = 0, judged = 0;
    for (int trial = 0; trial < scenario.trials; trial++) {
        struct pool pool = {0};
        measure(old, scenario.noise, 0, 0);
        measure(new, scenario.noise, scenario.losers, scenario.loss);
        struct changes changes = changes_between(&pool, old, new, &request, &(struct accepted){0});
        alarms += scenario.losers == 1 ? changes.rows[0].outcome == OUTCOME_REGRESSION
                                       : changes.by_outcome[OUTCOME_REGRESSION] > 0;
        judged += changes.judged;
        pool_free(&pool);
    }
    double trials = scenario.trials;
    print_message("%zu of %zu rows lose %g%%, %s noise, %u pairs: alarms in %zu of %d, %.1f%% of "
                  "rows judged\n",
                  scenario.losers, scenario.rows, 100 * scenario.loss, noise_names[scenario.noise],
                  scenario.pairs, alarms, scenario.trials,
                  100 * (double)judged / trials / (double)scenario.rows);
    results_free(old);
    results_free(new);
    return (double)alarms / trials;
}

static void unchanged_code_raises_at_most_one_alarm_in_a_hundred(void **state)
{
    (void)state;
    for (enum noise noise = 0; noise < NOISE_COUNT; noise++)
        assert_true(share_of_alarms((struct scenario){noise, PAIRS, ROWS, 0, 0, GATE_TRIALS}) <=
                    0.01);
}

/* Without the correction for many rows, four in ten of these trials would raise an alarm. */
static void many_rows_that_lose_just_the_threshold_rarely_raise_an_alarm(void **state)
{
    (void)state;
    assert_true(share_of_alarms((struct scenario){NORMAL, 15, ROWS, ROWS, 0.02, GATE_TRIALS}) <=
                0.025);
}

static void one_row_of_fifty_that_loses_five_percent_is_caught(void **state)
{
    (void)state;
    assert_true(share_of_alarms((struct scenario){NORMAL, PAIRS, ROWS, 1, 0.05, GATE_TRIALS}) >=
                0.95);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_interval_covers_the_injected_ratio),
        cmocka_unit_test(unchanged_code_raises_at_most_one_alarm_in_a_hundred),
        cmocka_unit_test(many_rows_that_lose_just_the_threshold_rarely_raise_an_alarm),
        cmocka_unit_test(one_row_of_fifty_that_loses_five_percent_is_caught),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
