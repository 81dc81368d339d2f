/* What a memoized call skips, and what it does again. */
#include "impls/channels/tests/routines.h"

/* Sends the digits of a text. */
struct recite {
    struct {
        numbers to;
        const char *digits;
    } in;
    NOTHING out;
};

MEMO_ROUTINE(recite)
{
    MEMO_BEGIN;
    for (; *self->in.digits; self->in.digits++)
        MEMO_SEND(self->in.to, *self->in.digits - '0');
    MEMO_END;
}

static char heard[64];

static void hear(const int *digit)
{
    heard[strlen(heard)] = (char)('0' + *digit);
}

struct take_one {
    struct {
        numbers from;
    } in;
    int out;
};

MEMO_ROUTINE(take_one)
{
    MEMO_BEGIN;
    MEMO_RECEIVE(self->in.from, &self->out);
    MEMO_END;
}

/* Receives three digits, the second in a nested call. It may forget all but the last. */
struct take_three {
    struct {
        numbers from;
        int base;
    } in;
    int out, digit;
};

static void take_digit(struct take_three *self, int stretch)
{
    ran[stretch]++;
    self->out = self->in.base * self->out + self->digit;
}

MEMO_MEMOIZED_ROUTINE(take_three)
{
    MEMO_BEGIN;
    ran[0]++;
    MEMO_RECEIVE(self->in.from, &self->digit);
    take_digit(self, 1);
    MEMO_EFFECT(hear, self->digit);
    MEMO_CALL(&self->digit, take_one, self->in.from);
    take_digit(self, 2);
    MEMO_EFFECT(hear, self->digit);
    MEMO_RECEIVE(self->in.from, &self->digit);
    take_digit(self, 3);
    MEMO_EFFECT(hear, self->digit);
    MEMO_END;
}

struct take_all {
    struct {
        const char *digits;
        int base;
    } in;
    int out, part;
    size_t taken;
    numbers channel;
};

MEMO_ROUTINE(take_all)
{
    MEMO_BEGIN;
    MEMO_NEW_CHANNEL(self->channel);
    MEMO_SPAWN(recite, self->channel, self->in.digits);
    for (; self->in.digits[self->taken]; self->taken += 3) {
        MEMO_CALL(&self->part, take_three, self->channel, self->in.base);
        self->out += self->part;
    }
    MEMO_END;
}

/* `runs` has a digit for each stretch of take_three. Every effect must happen, once and in order.
 */
static void expect(const char *digits, int base, int sum, const char *runs)
{
    int result = 0;
    memset(heard, 0, sizeof heard);
    memset(ran, 0, sizeof ran);
    assert_int_equal(MEMO_RUN(&settings, &report, &result, take_all, digits, base), MEMO_FINISHED);
    assert_int_equal(result, sum);
    assert_string_equal(heard, digits);
    for (int i = 0; i < 4; i++)
        assert_int_equal(ran[i], runs[i] - '0');
}

static void a_hit_runs_no_code_and_repeats_every_effect(void **state)
{
    (void)state;
    expect("123123123", 10, 369, "1111");
    assert_int_equal(report.counts.hits, 2);
    settings.entries = 0;
    expect("123123123", 10, 369, "3333");
    assert_int_equal(report.counts.calls, 0);
}

static void a_partial_hit_goes_on_from_the_value_that_differs(void **state)
{
    (void)state;
    expect("123124", 10, 247, "1112");
    assert_int_equal(report.counts.partial_hits, 1);
    expect("123153", 10, 276, "1122");
    expect("123923", 10, 1046, "1222");
    expect("123153153", 10, 429, "1122");
}

static void a_call_comes_back_to_its_log_once_the_difference_is_forgotten(void **state)
{
    (void)state;
    settings.entries = 1;
    expect("123923", 0, 6, "1221");
}

static void entries_of_equal_arguments_are_told_apart_by_what_they_receive(void **state)
{
    (void)state;
    expect("123923123923", 10, 2092, "1222");
    assert_int_equal(report.counts.hits, 2);
    expect("123924124", 10, 1171, "1223");
    settings.entries = 1;
    expect("123923123923", 10, 2092, "1444");
}

static void a_call_with_too_long_a_log_is_not_kept(void **state)
{
    (void)state;
    for (settings.entry_bytes = 0; settings.entry_bytes < 320; settings.entry_bytes += 8)
        expect("123123", 10, 246, "2222");
}

struct take_many {
    int in;
    NOTHING out;
    numbers channel;
};

MEMO_MEMOIZED_ROUTINE(take_many)
{
    MEMO_BEGIN;
    MEMO_NEW_CHANNEL(self->channel);
    MEMO_SPAWN(count_up, self->channel, 0);
    while (self->in--)
        MEMO_CALL(NULL, take_one, self->channel);
    MEMO_END;
}

static void a_log_of_nothing_but_calls_is_bounded_too(void **state)
{
    (void)state;
    assert_int_equal(MEMO_RUN(&settings, &report, NULL, take_many, 20000), MEMO_FINISHED);
    assert_in_range(report.bytes, 1, 8 * settings.entry_bytes);
}

/* Its result is a new channel, on which a new task counts from 1: it has taken the 0 itself. */
struct open_counter {
    NOTHING in;
    numbers out;
    int first;
};

MEMO_MEMOIZED_ROUTINE(open_counter)
{
    MEMO_BEGIN;
    ran[0]++;
    MEMO_NEW_CHANNEL(self->out);
    MEMO_SPAWN(count_up, self->out, 0);
    MEMO_RECEIVE(self->out, &self->first);
    MEMO_END;
}

struct open_two {
    NOTHING in;
    struct counters {
        numbers each[2];
    } out;
    int taken;
};

MEMO_MEMOIZED_ROUTINE(open_two)
{
    MEMO_BEGIN;
    ran[1]++;
    MEMO_CALL(&self->out.each[0], open_counter);
    MEMO_CALL(&self->out.each[1], open_counter);
    MEMO_CALL(&self->taken, take_one, self->out.each[1]);
    ran[2]++;
    MEMO_END;
}

struct open_many {
    NOTHING in;
    int out, i, value;
    struct counters counters;
};

MEMO_ROUTINE(open_many)
{
    MEMO_BEGIN;
    for (; self->i < 6; self->i++) {
        if (self->i % 2 == 0)
            MEMO_CALL(&self->counters, open_two);
        MEMO_RECEIVE(self->counters.each[self->i % 2], &self->value);
        self->out = 10 * self->out + self->value;
    }
    MEMO_END;
}

static void channels_and_tasks_are_made_afresh(void **state)
{
    (void)state;
    int result = 0;
    assert_int_equal(MEMO_RUN(&settings, &report, &result, open_many), MEMO_FINISHED);
    assert_int_equal(result, 121212);
    assert_int_equal(report.most_channels, 6);
    assert_int_equal(report.most_tasks, 7);
    assert_memory_equal(ran, ((int[]){1, 1, 1}), 3 * sizeof(int));
}

struct late {
    struct {
        numbers to;
        int value, turns;
    } in;
    NOTHING out;
};

MEMO_ROUTINE(late)
{
    MEMO_BEGIN;
    while (self->in.turns--)
        MEMO_YIELD();
    MEMO_SEND(self->in.to, self->in.value);
    MEMO_END;
}

struct remember_one {
    struct {
        numbers from;
    } in;
    int out;
};

MEMO_MEMOIZED_ROUTINE(remember_one)
{
    MEMO_BEGIN;
    MEMO_RECEIVE(self->in.from, &self->out);
    MEMO_END;
}

/* Once it has received 1, a 2 is on offer, and another 1 comes so many turns later. */
struct race {
    int in, out;
    numbers channel;
};

MEMO_ROUTINE(race)
{
    MEMO_BEGIN;
    MEMO_NEW_CHANNEL(self->channel);
    MEMO_SPAWN(late, self->channel, 1, 0);
    MEMO_CALL(NULL, remember_one, self->channel);
    MEMO_SPAWN(late, self->channel, 2, 0);
    MEMO_SPAWN(late, self->channel, 1, self->in);
    MEMO_YIELD();
    MEMO_CALL(&self->out, remember_one, self->channel);
    MEMO_END;
}

static void a_logged_receive_waits_three_turns_for_its_value(void **state)
{
    (void)state;
    for (int turns = 0; turns < 6; turns++) {
        int result = 0;
        assert_int_equal(MEMO_RUN(&settings, &report, &result, race, turns), MEMO_FINISHED);
        assert_int_equal(result, turns <= 3 ? 1 : 2);
        assert_int_equal(report.counts.give_ups, turns > 3);
    }
}

/* How many calls it takes to get the one 2, among endless ones from two senders. */
struct await_two {
    NOTHING in;
    int out, value;
    numbers channel;
};

MEMO_ROUTINE(await_two)
{
    static const char ones[] = "1111111111111111111111111111111111111111";
    MEMO_BEGIN;
    MEMO_NEW_CHANNEL(self->channel);
    MEMO_SPAWN(recite, self->channel, ones);
    MEMO_SPAWN(recite, self->channel, ones);
    MEMO_SPAWN(late, self->channel, 2, 2);
    for (; self->value != 2; self->out++)
        MEMO_CALL(&self->value, remember_one, self->channel);
    MEMO_END;
}

static void a_sender_is_not_passed_over_for_ever(void **state)
{
    (void)state;
    int calls = 0;
    assert_int_equal(MEMO_RUN(&settings, &report, &calls, await_two), MEMO_FINISHED);
    assert_in_range(calls, 2, 16);
}

struct fibonacci {
    int in;
    uint64_t out, other;
};

MEMO_MEMOIZED_ROUTINE(fibonacci)
{
    MEMO_BEGIN;
    ran[0]++;
    self->out = (uint64_t)self->in;
    if (self->in < 2)
        MEMO_FINISH();
    MEMO_CALL(&self->out, fibonacci, self->in - 1);
    MEMO_CALL(&self->other, fibonacci, self->in - 2);
    self->out += self->other;
    MEMO_END;
}

static void a_pure_recursion_runs_once_for_each_argument(void **state)
{
    (void)state;
    uint64_t result = 0;
    assert_int_equal(MEMO_RUN(&settings, &report, &result, fibonacci, 90), MEMO_FINISHED);
    assert_int_equal(result, UINT64_C(2880067194370816120));
    assert_int_equal(ran[0], 91);
}

struct square {
    int in, out;
};

MEMO_MEMOIZED_ROUTINE(square)
{
    MEMO_BEGIN;
    self->out = self->in % 1000 * (self->in % 1000);
    MEMO_END;
}

struct cycle {
    struct {
        int fresh, repeated, period;
    } in;
    NOTHING out;
    int i;
};

MEMO_ROUTINE(cycle)
{
    MEMO_BEGIN;
    for (self->i = -self->in.fresh; self->i < self->in.repeated; self->i++)
        MEMO_CALL(NULL, square, self->i < 0 ? self->i : self->i % self->in.period);
    MEMO_END;
}

static void a_routine_keeps_no_more_than_its_entries(void **state)
{
    (void)state;
    MEMO_RUN(&settings, &report, NULL, cycle, 0, 160, 16);
    assert_int_equal(report.counts.hits, 144);
    MEMO_RUN(&settings, &report, NULL, cycle, 0, 160, 17);
    assert_int_equal(report.counts.hits, 0);
}

static void logging_stops_without_reuse_and_starts_again_with_it(void **state)
{
    (void)state;
    settings.seed = 1; /* so that no clock is read */
    MEMO_RUN(&settings, &report, NULL, cycle, 50000, 0, 1);
    assert_in_range(report.counts.bypassed, 49000, 50000);
    uint64_t bytes = report.bytes;
    MEMO_RUN(&settings, &report, NULL, cycle, 50000, 10000, 8);
    assert_in_range(report.counts.hits, 8000, 10000);
    settings.bypass = 0;
    MEMO_RUN(&settings, &report, NULL, cycle, 50000, 0, 1);
    assert_int_equal(report.counts.misses, 50000);
    assert_int_equal(report.bytes, bytes);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_hit_runs_no_code_and_repeats_every_effect),
        TEST(a_partial_hit_goes_on_from_the_value_that_differs),
        TEST(a_call_comes_back_to_its_log_once_the_difference_is_forgotten),
        TEST(entries_of_equal_arguments_are_told_apart_by_what_they_receive),
        TEST(a_call_with_too_long_a_log_is_not_kept),
        TEST(a_log_of_nothing_but_calls_is_bounded_too),
        TEST(channels_and_tasks_are_made_afresh),
        TEST(a_logged_receive_waits_three_turns_for_its_value),
        TEST(a_sender_is_not_passed_over_for_ever),
        TEST(a_pure_recursion_runs_once_for_each_argument),
        TEST(a_routine_keeps_no_more_than_its_entries),
        TEST(logging_stops_without_reuse_and_starts_again_with_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
