/* Small programs of tasks and channels, which are both enumerated and run on the library. */
#ifndef MEMO_CHANNELS_TESTS_PROGRAM_H
#define MEMO_CHANNELS_TESTS_PROGRAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    FUNCTIONS = 5, /* each calls and spawns later ones only, so every program ends */
    MOST_INSTRUCTIONS = 18,
    CHANNEL_REGISTERS = 2,
    MOST_CHANNELS = 24,
    VALUES = 3
};

/* A call has a number x and its channels, and returns x and its last channel. A message is the
 * same. */
enum operation {
    COMPUTE,      /* x from x and the constant */
    SET,          /* x = the constant */
    SKIP_IF,      /* the next instruction, if x is the constant */
    EMIT,         /* an effect: the place and x */
    SEND,         /* on `channel` */
    RECEIVE,      /* x alone */
    RECEIVE_BOTH, /* x, and the last channel */
    PEEK,
    CHOOSE, /* between receiving x on `channel` and sending on the other */
    NEW,    /* into `channel` */
    YIELD,
    SPAWN,
    CALL,
    CALL_FOR_BOTH /* which takes the callee's last channel too */
};

struct instruction {
    enum operation operation;
    int channel, constant; /* the constant of SPAWN and the calls is a function */
};

struct program {
    struct function {
        struct instruction code[MOST_INSTRUCTIONS];
        int length;
        bool is_memoized;
    } functions[FUNCTIONS];
};

static inline uint64_t mixed(uint64_t a, uint64_t b)
{
    uint64_t bits = (a ^ a >> 31) * UINT64_C(0xd6e8feb86659fd93) + b + 1;
    bits = (bits ^ bits >> 32) * UINT64_C(0xd6e8feb86659fd93);
    return bits ^ bits >> 32;
}

static inline int computed(int x, int constant)
{
    return (x * x + x + constant) % VALUES;
}

/*
 * Each EMIT and each return adds one of these to its call's last channel. An outcome, once no task
 * can move, adds up a hash of each channel's sum, and a mark for each blocked task. So a lost or
 * repeated effect changes it, and so does a channel that stands in for another.
 */
static inline uint64_t effect_mark(int function, int at, int x, int earlier_x)
{
    return mixed((uint64_t)function * 64 + (uint64_t)at,
                 (uint64_t)x * VALUES + (uint64_t)earlier_x);
}

struct ledger {
    int count;
    struct {
        uint64_t channel, sum;
    } lines[MOST_CHANNELS];
};

/* False if there are too many channels. */
static inline bool add_to_ledger(struct ledger *ledger, uint64_t channel, uint64_t mark)
{
    int i = 0;
    while (i < ledger->count && ledger->lines[i].channel != channel)
        i++;
    if (i == MOST_CHANNELS)
        return false;
    ledger->count += i == ledger->count;
    ledger->lines[i].channel = channel;
    ledger->lines[i].sum += mark;
    return true;
}

static inline uint64_t outcome_of(const struct ledger *ledger, uint64_t blocked_tasks)
{
    uint64_t outcome = mixed(blocked_tasks, 0);
    for (int i = 0; i < ledger->count; i++)
        outcome += mixed(ledger->lines[i].sum, 1);
    return outcome;
}

struct program generate_program(uint64_t seed);

/* Every outcome of every schedule. False, with none, for a program of too many states. */
bool enumerate_outcomes(const struct program *program);
bool is_enumerated_outcome(uint64_t outcome);
size_t enumerated_outcomes(void);

#endif
