/*
 * The semantics of the plain program, with no code of the library. Steps that involve one task
 * commute, and are taken at once; every order of the meetings is tried.
 */
#include "impls/channels/tests/safety/program.h"

#include <string.h>

enum {
    MOST_TASKS = 12,
    MOST_STATES = 4096,
    SET_SLOTS = 4 * MOST_STATES
};

struct call {
    int function, at, x, earlier_x; /* before the last message or result */
    uint64_t channels[CHANNEL_REGISTERS];
};

struct task {
    uint64_t name, names_given; /* tasks and channels are named after their makers */
    int depth;
    struct call calls[FUNCTIONS];
};

struct world {
    struct ledger ledger;
    int task_count;
    struct task tasks[MOST_TASKS];
};

struct set {
    size_t count;
    uint64_t slots[SET_SLOTS];
};

static const struct program *program;
static struct set states, outcomes;
static bool is_too_large;

static uint64_t *slot_for(struct set *set, uint64_t member)
{
    size_t i = member % SET_SLOTS;
    while (set->slots[i] && set->slots[i] != (member | 1))
        i = (i + 1) % SET_SLOTS;
    return &set->slots[i];
}

static bool add_new(struct set *set, uint64_t member)
{
    uint64_t *slot = slot_for(set, member);
    if (*slot)
        return false;
    *slot = member | 1;
    set->count++;
    return true;
}

static struct call *top(struct task *task)
{
    return &task->calls[task->depth - 1];
}

static const struct instruction *next_of(const struct call *call)
{
    return &program->functions[call->function].code[call->at];
}

static void enter(struct task *task, const struct call *from, int function)
{
    task->calls[task->depth++] =
        (struct call){function, 0, from->x, 0, {from->channels[0], from->channels[1]}};
}

static void mark(struct world *world, const struct call *call, int at)
{
    is_too_large |= !add_to_ledger(&world->ledger, call->channels[1],
                                   effect_mark(call->function, at, call->x, call->earlier_x));
}

static void leave(struct world *world, struct task *task)
{
    const struct call *callee = top(task);
    mark(world, callee, MOST_INSTRUCTIONS);
    if (!--task->depth)
        return;
    struct call *caller = top(task);
    caller->earlier_x = caller->x;
    caller->x = callee->x;
    if (next_of(caller)->operation == CALL_FOR_BOTH)
        caller->channels[1] = callee->channels[1];
    caller->at++;
}

static void spawn(struct world *world, struct task *parent, int function)
{
    if (world->task_count == MOST_TASKS) {
        is_too_large = true;
        return;
    }
    struct task *child = &world->tasks[world->task_count++];
    *child = (struct task){.name = mixed(parent->name, parent->names_given++)};
    enter(child, top(parent), function);
}

/* False at a communication. */
static bool step_alone(struct world *world, struct task *task)
{
    struct call *call = top(task);
    if (call->at >= program->functions[call->function].length) {
        leave(world, task);
        return true;
    }
    const struct instruction *next = next_of(call);
    switch (next->operation) {
    case COMPUTE:
        call->x = computed(call->x, next->constant);
        break;
    case SET:
        call->x = next->constant;
        break;
    case SKIP_IF:
        call->at += call->x == next->constant;
        break;
    case EMIT:
        mark(world, call, call->at);
        break;
    case NEW:
        call->channels[next->channel] = mixed(task->name, task->names_given++);
        break;
    case YIELD:
        break;
    case SPAWN:
        spawn(world, task, next->constant);
        break;
    case CALL:
    case CALL_FOR_BOTH:
        enter(task, call, next->constant);
        return true;
    default:
        return false;
    }
    call->at++;
    return true;
}

static void settle(struct world *world)
{
    for (int i = 0; i < world->task_count;) {
        struct task *task = &world->tasks[i];
        while (task->depth && step_alone(world, task))
            continue;
        if (task->depth)
            i++;
        else
            *task = world->tasks[--world->task_count];
    }
}

static uint64_t digest(const struct world *world)
{
    uint64_t sum = 0;
    for (int i = 0; i < world->ledger.count; i++)
        sum += mixed(world->ledger.lines[i].channel, world->ledger.lines[i].sum);
    for (const struct task *task = world->tasks; task < world->tasks + world->task_count; task++) {
        uint64_t hash = mixed(task->name, task->names_given);
        for (const struct call *call = task->calls; call < task->calls + task->depth; call++)
            hash = mixed(
                mixed(mixed(hash, effect_mark(call->function, call->at, call->x, call->earlier_x)),
                      call->channels[0]),
                call->channels[1]);
        sum += hash;
    }
    return sum;
}

static bool can_meet(const struct call *sender, const struct call *taker)
{
    const struct instruction *send = next_of(sender), *take = next_of(taker);
    if ((send->operation != SEND && send->operation != CHOOSE) || take->operation == SEND)
        return false;
    return sender->channels[send->operation == CHOOSE ? 1 - send->channel : send->channel] ==
           taker->channels[take->channel];
}

static void meet(struct call *sender, struct call *taker)
{
    enum operation taking = next_of(taker)->operation;
    taker->earlier_x = taker->x;
    taker->x = sender->x;
    if (taking == RECEIVE_BOTH)
        taker->channels[1] = sender->channels[1];
    taker->at++;
    sender->at += taking != PEEK;
}

static void explore(struct world *world)
{
    settle(world);
    is_too_large |= states.count == MOST_STATES;
    if (is_too_large || !add_new(&states, digest(world)))
        return;
    bool is_stuck = true;
    for (int i = 0; i < world->task_count; i++)
        for (int j = 0; j < world->task_count; j++)
            if (i != j && can_meet(top(&world->tasks[i]), top(&world->tasks[j]))) {
                struct world after = *world;
                meet(top(&after.tasks[i]), top(&after.tasks[j]));
                explore(&after);
                is_stuck = false;
            }
    if (is_stuck)
        add_new(&outcomes, outcome_of(&world->ledger, (uint64_t)world->task_count));
}

bool enumerate_outcomes(const struct program *its_program)
{
    program = its_program;
    memset(&states, 0, sizeof states);
    memset(&outcomes, 0, sizeof outcomes);
    is_too_large = false;
    struct world world = {.task_count = 1,
                          .tasks = {{.depth = 1, .calls = {{.channels = {1, 2}}}}}};
    explore(&world);
    return !is_too_large;
}

bool is_enumerated_outcome(uint64_t outcome)
{
    return *slot_for(&outcomes, outcome);
}

size_t enumerated_outcomes(void)
{
    return outcomes.count;
}
