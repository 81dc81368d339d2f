/* Each outcome of a memoized run must be an outcome of some schedule of the plain program. */
#include "impls/channels/memo_channels.h"
#include "impls/channels/tests/safety/program.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>

#include <cmocka.h>

MEMO_CHANNEL(line, struct message);

struct message {
    int x;
    line channel;
};

struct interpret {
    struct {
        int function, x;
        line channels[CHANNEL_REGISTERS];
    } in;
    struct message out;
    struct message message;
    int at, chosen, earlier_x;
};
MEMO_DECLARE_ROUTINE(interpret);

/* The same routine, memoized: the macros find it by these two names. */
struct remembered {
    __typeof__(((struct interpret *)0)->in) in;
    struct message out;
};
static struct memo_routine remembered_routine;

static struct program program;
static struct ledger ledger;

struct mark {
    line channel;
    uint64_t mark;
};

static void add_mark(const struct mark *mark)
{
    assert_true(add_to_ledger(&ledger, mark->channel.id, mark->mark));
}

#define NEXT (program.functions[self->in.function].code[self->at])
#define CHANNEL(which) (self->in.channels[which])
#define MESSAGE ((struct message){self->in.x, CHANNEL(1)})
#define MARK(at)                                                                                   \
    (struct mark)                                                                                  \
    {                                                                                              \
        CHANNEL(1), effect_mark(self->in.function, at, self->in.x, self->earlier_x)                \
    }
#define ARGUMENTS                                                                                  \
    NEXT.constant, self->in.x,                                                                     \
    {                                                                                              \
        CHANNEL(0), CHANNEL(1)                                                                     \
    }

static void take_message(struct interpret *self)
{
    self->earlier_x = self->in.x;
    self->in.x = self->message.x;
    if (NEXT.operation == RECEIVE_BOTH || NEXT.operation == CALL_FOR_BOTH)
        CHANNEL(1) = self->message.channel;
}

MEMO_ROUTINE(interpret)
{
    MEMO_BEGIN;
    for (; self->at < program.functions[self->in.function].length; self->at++) {
        switch (NEXT.operation) {
        case COMPUTE:
            self->in.x = computed(self->in.x, NEXT.constant);
            continue;
        case SET:
            self->in.x = NEXT.constant;
            continue;
        case SKIP_IF:
            self->at += self->in.x == NEXT.constant;
            continue;
        case EMIT:
            MEMO_EFFECT(add_mark, MARK(self->at));
            continue;
        case NEW:
            MEMO_NEW_CHANNEL(CHANNEL(NEXT.channel));
            continue;
        case YIELD:
            MEMO_YIELD();
            continue;
        case SPAWN:
            if (program.functions[NEXT.constant].is_memoized)
                MEMO_SPAWN(remembered, ARGUMENTS);
            else
                MEMO_SPAWN(interpret, ARGUMENTS);
            continue;
        case SEND:
            MEMO_SEND(CHANNEL(NEXT.channel), MESSAGE);
            continue;
        case RECEIVE:
        case RECEIVE_BOTH:
            MEMO_RECEIVE(CHANNEL(NEXT.channel), &self->message);
            break;
        case PEEK:
            MEMO_PEEK(CHANNEL(NEXT.channel), &self->message);
            break;
        case CHOOSE:
            MEMO_CHOOSE(&self->chosen, MEMO_ON_RECEIVE(CHANNEL(NEXT.channel), &self->message),
                        MEMO_ON_SEND(CHANNEL(1 - NEXT.channel), MESSAGE));
            if (self->chosen == 1)
                continue;
            break;
        case CALL:
        case CALL_FOR_BOTH:
            if (program.functions[NEXT.constant].is_memoized)
                MEMO_CALL(&self->message, remembered, ARGUMENTS);
            else
                MEMO_CALL(&self->message, interpret, ARGUMENTS);
            break;
        }
        take_message(self);
    }
    MEMO_EFFECT(add_mark, MARK(MOST_INSTRUCTIONS));
    self->out = MESSAGE;
    MEMO_END;
}

/* Blocks for ever, so that a run ends only when no task can move. */
struct start {
    struct {
    } in, out;
    line channels[CHANNEL_REGISTERS + 1];
    struct message never;
};

MEMO_ROUTINE(start)
{
    MEMO_BEGIN;
    for (int i = 0; i <= CHANNEL_REGISTERS; i++)
        MEMO_NEW_CHANNEL(self->channels[i]);
    MEMO_SPAWN(interpret, 0, 0, {self->channels[0], self->channels[1]});
    MEMO_RECEIVE(self->channels[CHANNEL_REGISTERS], &self->never);
    MEMO_END;
}

static uint64_t outcome_of_run(const struct memo_run_settings *settings,
                               struct memo_call_counts *counts)
{
    struct memo_run_report report;
    ledger = (struct ledger){0};
    assert_int_equal(MEMO_RUN(settings, &report, NULL, start), MEMO_DEADLOCK);
    counts->hits += report.counts.hits;
    counts->partial_hits += report.counts.partial_hits;
    counts->give_ups += report.counts.give_ups;
    uint64_t blocked = strtoull(report.reason + sizeof "deadlock:", NULL, 10);
    return outcome_of(&ledger, blocked - 1);
}

/* Run 0 is in order of arrival. Some are plain, and some have tight bounds. */
static struct memo_run_settings settings_for(uint64_t run)
{
    struct memo_run_settings settings = MEMO_RUN_DEFAULTS;
    settings.seed = run;
    settings.entries = run % 8 == 7 ? 0 : run % 8 == 6 ? 1 : settings.entries;
    settings.entry_bytes = run % 8 == 5 ? 320 : settings.entry_bytes;
    settings.patience = run % 8 == 4 ? 0 : settings.patience;
    return settings;
}

static void memoized_outcomes_are_plain_outcomes(void **state)
{
    (void)state;
    enum {
        RUNS = 16
    };
    const char *wish = getenv("SAFETY_PROGRAMS");
    long wanted = wish ? strtol(wish, NULL, 10) : 3000, programs = 0, seed = 0;
    long with_hits = 0, with_partial_hits = 0, with_give_ups = 0, with_several_outcomes = 0;
    remembered_routine = interpret_routine;
    remembered_routine.is_memoized = true;
    while (programs < wanted) {
        program = generate_program((uint64_t)++seed);
        if (!enumerate_outcomes(&program))
            continue;
        struct memo_call_counts counts = {0};
        for (uint64_t run = 0; run < RUNS; run++) {
            struct memo_run_settings settings = settings_for(run);
            if (!is_enumerated_outcome(outcome_of_run(&settings, &counts)))
                fail_msg("program %ld, run %d: no plain schedule ends so", seed, (int)run);
        }
        programs++;
        with_hits += counts.hits > 0;
        with_partial_hits += counts.partial_hits > 0;
        with_give_ups += counts.give_ups > 0;
        with_several_outcomes += enumerated_outcomes() > 1;
    }
    print_message(
        "%ld programs (and %ld too large to enumerate): %ld with several outcomes, %ld with "
        "full hits, %ld with partial ones, %ld with give-ups\n",
        programs, seed - programs, with_several_outcomes, with_hits, with_partial_hits,
        with_give_ups);
    assert_true(with_hits >= programs / 10);
    assert_true(with_partial_hits >= programs / 10);
    assert_true(with_give_ups >= programs / 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(memoized_outcomes_are_plain_outcomes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
