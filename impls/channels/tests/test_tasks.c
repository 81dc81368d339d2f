/* Tasks and channels, without memoization. */
#include "impls/channels/tests/routines.h"

#include <pthread.h>

struct relay {
    struct {
        numbers from, to;
    } in;
    NOTHING out;
    int value;
};

MEMO_ROUTINE(relay)
{
    MEMO_BEGIN;
    for (;;) {
        MEMO_RECEIVE(self->in.from, &self->value);
        MEMO_SEND(self->in.to, self->value + 1);
    }
    MEMO_END;
}

struct chain {
    int in, out;
    numbers first, last;
};

MEMO_ROUTINE(chain)
{
    MEMO_BEGIN;
    MEMO_NEW_CHANNEL(self->first);
    self->last = self->first;
    for (int i = 0; i < self->in; i++) {
        numbers from = self->last;
        MEMO_NEW_CHANNEL(self->last);
        MEMO_SPAWN(relay, from, self->last);
    }
    MEMO_SEND(self->first, 7);
    MEMO_RECEIVE(self->last, &self->out);
    MEMO_END;
}

static void a_value_passes_through_many_tasks(void **state)
{
    (void)state;
    int result = 0;
    assert_int_equal(MEMO_RUN(&settings, &report, &result, chain, 20000), MEMO_FINISHED);
    assert_int_equal(result, 20007);
    assert_int_equal(report.most_tasks, 20001);
    assert_int_equal(report.most_channels, 20001);
}

static void *run_chain(void *result)
{
    MEMO_RUN(NULL, NULL, (int *)result, chain, *(int *)result);
    return NULL;
}

static void each_thread_has_its_own_scheduler(void **state)
{
    (void)state;
    pthread_t threads[2];
    int results[2] = {5000, 6000};
    for (int i = 0; i < 2; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, run_chain, &results[i]), 0);
    for (int i = 0; i < 2; i++)
        pthread_join(threads[i], NULL);
    assert_int_equal(results[0], 5007);
    assert_int_equal(results[1], 6007);
}

/* The digits that it sees: two peeks, a receive, and then the next value. */
struct look {
    NOTHING in;
    int out, value, i;
    numbers channel;
};

MEMO_ROUTINE(look)
{
    MEMO_BEGIN;
    MEMO_NEW_CHANNEL(self->channel);
    MEMO_SPAWN(count_up, self->channel, 4);
    for (; self->i < 4; self->i++) {
        switch (self->i) {
        case 2:
            MEMO_RECEIVE(self->channel, &self->value);
            break;
        default:
            MEMO_PEEK(self->channel, &self->value);
        }
        self->out = 10 * self->out + self->value;
    }
    MEMO_END;
}

static void a_peek_leaves_the_value_in_place(void **state)
{
    (void)state;
    int result = 0;
    assert_int_equal(MEMO_RUN(&settings, &report, &result, look), MEMO_FINISHED);
    assert_int_equal(result, 4445);
}

/* A bit for each of 30 choices between two channels that always have a sender. */
struct pick {
    NOTHING in;
    int out, chosen, i, values[2], taken[2];
    numbers channels[2];
};

MEMO_ROUTINE(pick)
{
    MEMO_BEGIN;
    for (int i = 0; i < 2; i++) {
        MEMO_NEW_CHANNEL(self->channels[i]);
        MEMO_SPAWN(count_up, self->channels[i], 100 * i);
    }
    for (; self->i < 30; self->i++) {
        MEMO_YIELD();
        MEMO_CHOOSE(&self->chosen, MEMO_ON_RECEIVE(self->channels[0], &self->values[0]),
                    MEMO_ON_RECEIVE(self->channels[1], &self->values[1]));
        assert_int_equal(self->values[self->chosen],
                         100 * self->chosen + self->taken[self->chosen]++);
        self->out = 2 * self->out + self->chosen;
    }
    MEMO_END;
}

static int picks_with_seed(uint64_t seed)
{
    int result = 0;
    settings.seed = seed;
    assert_int_equal(MEMO_RUN(&settings, &report, &result, pick), MEMO_FINISHED);
    return result;
}

static void a_choice_takes_one_arm_and_starves_none(void **state)
{
    (void)state;
    assert_in_range(__builtin_popcount((unsigned)picks_with_seed(0)), 5, 25);
}

static void a_seed_fixes_the_order(void **state)
{
    (void)state;
    assert_int_equal(picks_with_seed(5), picks_with_seed(5));
    assert_int_not_equal(picks_with_seed(5), picks_with_seed(6));
}

enum fault {
    WAITS_FOR_EVER,
    MEETS_ITSELF,
    USES_NO_CHANNEL,
    USES_FREED_CHANNEL,
    FREES_BUSY_CHANNEL,
    RECEIVES_ELSEWHERE,
    CHANGES_THE_TYPE
};

struct err {
    enum fault in;
    NOTHING out;
    numbers channel, other;
    int value;
};

MEMO_ROUTINE(err)
{
    static int elsewhere;
    MEMO_CHANNEL(reals, double);
    MEMO_BEGIN;
    if (self->in != USES_NO_CHANNEL)
        MEMO_NEW_CHANNEL(self->channel);
    if (self->in == WAITS_FOR_EVER || self->in == FREES_BUSY_CHANNEL) {
        MEMO_SPAWN(count_up, self->channel, 0);
        MEMO_YIELD();
    }
    if (self->in == USES_FREED_CHANNEL || self->in == FREES_BUSY_CHANNEL) {
        MEMO_FREE_CHANNEL(self->channel);
        MEMO_NEW_CHANNEL(self->other);
    }
    if (self->in == MEETS_ITSELF)
        MEMO_CHOOSE(NULL, MEMO_ON_SEND(self->channel, 1),
                    MEMO_ON_RECEIVE(self->channel, &self->value));
    if (self->in == RECEIVES_ELSEWHERE)
        MEMO_RECEIVE(self->channel, &elsewhere);
    if (self->in == CHANGES_THE_TYPE)
        MEMO_SEND((reals){self->channel.id}, 0.5);
    MEMO_SEND(self->channel, 1);
    MEMO_END;
}

static void expect(enum fault fault, enum memo_run_status status, const char *words)
{
    assert_int_equal(MEMO_RUN(&settings, &report, NULL, err, fault), status);
    if (!strstr(report.reason, words) || !strstr(report.reason, "test_tasks.c"))
        fail_msg("'%s' lacks '%s' or the file", report.reason, words);
}

static void a_deadlock_names_the_blocked_tasks(void **state)
{
    (void)state;
    expect(WAITS_FOR_EVER, MEMO_DEADLOCK, "deadlock: 2 tasks are blocked; 'err' sends at");
    expect(WAITS_FOR_EVER, MEMO_DEADLOCK, "'count_up' sends at");
    expect(MEETS_ITSELF, MEMO_DEADLOCK, "1 task is blocked; 'err' chooses at");
}

static void a_misuse_ends_the_run_with_its_cause(void **state)
{
    (void)state;
    expect(USES_NO_CHANNEL, MEMO_FAILED, "was not made by MEMO_NEW_CHANNEL");
    expect(USES_FREED_CHANNEL, MEMO_FAILED, "has been freed");
    expect(FREES_BUSY_CHANNEL, MEMO_FAILED, "a task is waiting");
    expect(RECEIVES_ELSEWHERE, MEMO_FAILED, "member of `self`");
    expect(CHANGES_THE_TYPE, MEMO_FAILED, "values of 4 bytes, not of 8");
    settings.slice = 0;
    assert_int_equal(MEMO_RUN(&settings, &report, NULL, chain, 1), MEMO_FAILED);
    assert_non_null(strstr(report.reason, "`slice` is out of range"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        TEST(a_value_passes_through_many_tasks),
        TEST(each_thread_has_its_own_scheduler),
        TEST(a_peek_leaves_the_value_in_place),
        TEST(a_choice_takes_one_arm_and_starves_none),
        TEST(a_seed_fixes_the_order),
        TEST(a_deadlock_names_the_blocked_tasks),
        TEST(a_misuse_ends_the_run_with_its_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
