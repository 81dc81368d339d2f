#include "impls/channels/tests/safety/program.h"

static int below(uint64_t *random, int limit)
{
    *random = mixed(*random, 0);
    return (int)(*random % (uint64_t)limit);
}

static void add(struct function *function, enum operation operation, int channel, int constant)
{
    function->code[function->length++] = (struct instruction){operation, channel, constant};
}

/* Odd functions mostly receive and even ones mostly send, so that many find a partner. */
static void fill(struct function *function, int number, uint64_t *random)
{
    static const enum operation any[] = {
        COMPUTE, SET,    SET,    SKIP_IF, EMIT,  EMIT,  SEND, RECEIVE, RECEIVE_BOTH,
        PEEK,    CHOOSE, CHOOSE, NEW,     YIELD, SPAWN, CALL, CALL,    CALL_FOR_BOTH};
    for (int left = 2 + below(random, 3); left > 0; left--) {
        enum operation operation = any[below(random, sizeof any / sizeof *any)];
        int channel = below(random, CHANNEL_REGISTERS), constant = below(random, VALUES);
        if (function->length ? below(random, 4) == 0 : below(random, 5) > 0) {
            operation = number % 2 ? RECEIVE : SEND;
            channel = 0;
        }
        if (operation >= SPAWN && number == FUNCTIONS - 1)
            operation = COMPUTE;
        else if (operation >= SPAWN)
            constant = number + 1 + below(random, FUNCTIONS - 1 - number);
        add(function, operation, operation == NEW ? 1 : channel, constant);
        if (operation == NEW && number < FUNCTIONS - 1)
            add(function, SPAWN, 0, number + 1 + below(random, FUNCTIONS - 1 - number));
    }
    function->is_memoized = below(random, 4) > 0;
}

/* The first function starts the same calls again and again, beside partners of other arguments. */
struct program generate_program(uint64_t seed)
{
    struct program program = {0};
    struct function *first = &program.functions[0];
    uint64_t random = seed;
    int partner = 2 + 2 * below(&random, 2), repeated = 1 + 2 * below(&random, 2);
    enum operation start = below(&random, 4) ? CALL : SPAWN;
    for (int round = 0; round < 3; round++) {
        add(first, SET, 0, below(&random, VALUES));
        add(first, SPAWN, 0, partner);
        if (below(&random, 3) == 0)
            add(first, SPAWN, 0, 1 + below(&random, FUNCTIONS - 1));
        if (below(&random, 4))
            add(first, YIELD, 0, 0);
        add(first, SET, 0, 0);
        add(first, start, 0, repeated);
    }
    for (int i = 1; i < FUNCTIONS; i++)
        fill(&program.functions[i], i, &random);
    return program;
}
