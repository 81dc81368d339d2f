/*
 * An entry is the log of one call: its arguments, its result, and its events in order. A nested
 * call is one event that holds the callee's entry, so a log describes a single frame.
 *
 * An event whose outcome can vary carries a patch: the words of the state that changed since the
 * last such event. A replay applies it first, so the frame is then the routine's true continuation,
 * and on another outcome the routine simply runs on.
 */
#ifndef MEMO_CHANNELS_ENTRY_H
#define MEMO_CHANNELS_ENTRY_H

#include "impls/channels/scheduler.h"

enum event_kind {
    EVENT_SEND,   /* an arm and its value */
    EVENT_SYNC,   /* arms, each that sends with its value; the value received; a patch */
    EVENT_CALL,   /* the arguments; the result; a patch */
    EVENT_SPAWN,  /* the arguments */
    EVENT_OPEN,   /* the channel */
    EVENT_CLOSE,  /* the channel */
    EVENT_EFFECT, /* the value */
    EVENT_YIELD
};

struct logged_arm {
    memo_channel_id channel;
    uint32_t bytes;
    uint32_t kind : 8, place : 24;
};

struct change {
    uint64_t word, index;
};

struct event {
    uint32_t words; /* with this heading */
    uint8_t kind, arm_count, chosen;
    union {
        uint32_t place; /* in the state: of the chosen arm's number, or of a call's result */
        uint32_t value_bytes;
    };
    uint32_t outcome_at, patch_at; /* in `data` */
    union {
        const struct memo_step_site *site;
        const struct memo_routine *routine;
        memo_effect *effect;
    };
    uint64_t data[] __attribute__((aligned(8)));
};

enum {
    EVENT_WORDS = sizeof(struct event) / 8,
    ARM_WORDS = sizeof(struct logged_arm) / 8
};

/* It changes only while its recorder alone holds it. */
struct entry {
    const struct memo_routine *routine;
    struct entry *next_alike, *newer, *older; /* in its routine's cache */
    uint64_t hash;                            /* of the arguments */
    uint64_t nested_words;                    /* of the entries that it holds, with theirs */
    uint32_t holders;
    uint32_t words, room;
    uint32_t calls; /* among its events */
    bool is_cached;
    uint64_t data[] __attribute__((aligned(8)));
};

static inline uint32_t result_at(const struct memo_routine *routine)
{
    return words_in(routine->in_bytes);
}

static inline uint32_t first_event_at(const struct memo_routine *routine)
{
    return result_at(routine) + words_in(routine->out_bytes);
}

/* Such a call is mere computation to its caller, whose log leaves it out. */
static inline bool is_pure(const struct entry *entry)
{
    return entry->words == first_event_at(entry->routine);
}

static inline struct event *event_at(struct entry *entry, uint32_t at)
{
    return (struct event *)(entry->data + at);
}

static inline bool can_vary(const struct event *event)
{
    return event->kind == EVENT_SYNC || event->kind == EVENT_CALL;
}

/* The first word of a call's data is its callee's entry. */
static inline struct entry *callee_of(const struct event *call)
{
    return (struct entry *)(uintptr_t)call->data[0];
}

static inline const struct logged_arm *next_arm(const struct logged_arm *arm)
{
    uint32_t value_words = arm->kind == MEMO_ARM_SENDS ? words_in(arm->bytes) : 0;
    return (const struct logged_arm *)((const uint64_t *)(arm + 1) + value_words);
}

static inline const struct logged_arm *arm_of(const struct event *event, uint32_t number)
{
    const struct logged_arm *arm = (const struct logged_arm *)event->data;
    while (number--)
        arm = next_arm(arm);
    return arm;
}

/* Where in a state an event's outcome goes. */
struct span {
    uint32_t at, bytes;
};

static inline struct span outcome_span(const struct event *event, uint32_t chosen)
{
    if (event->kind == EVENT_CALL)
        return event->place == NOWHERE
                   ? (struct span){0, 0}
                   : (struct span){event->place, callee_of(event)->routine->out_bytes};
    const struct logged_arm *arm = arm_of(event, chosen);
    return (struct span){arm->place, arm->kind == MEMO_ARM_SENDS ? 0 : arm->bytes};
}

static inline void apply_patch(const struct event *event, uint64_t *state)
{
    const struct change *end = (const struct change *)((const uint64_t *)event + event->words);
    for (const struct change *at = (const struct change *)(event->data + event->patch_at); at < end;
         at++)
        state[at->index] = at->word;
}

static inline void apply_outcome(const struct event *event, uint64_t *state)
{
    struct span span = outcome_span(event, event->chosen);
    copy_value((char *)state + span.at, event->data + event->outcome_at, span.bytes);
    if (event->kind == EVENT_SYNC && event->place != NOWHERE)
        memcpy((char *)state + event->place, &(int){event->chosen}, sizeof(int));
}

/* With the arguments, and no event. */
struct entry *memo_entry_new(struct run *run, const struct memo_routine *routine, const void *in,
                             uint32_t expected_words);
/* May move it. */
struct entry *memo_entry_widen(struct run *run, struct entry *entry, uint32_t more_words);
void memo_entry_release(struct run *run, struct entry *entry);

static inline void hold_callee(struct entry *entry, struct event *call, struct entry *callee)
{
    call->data[0] = (uintptr_t)callee;
    callee->holders++;
    entry->calls++;
    entry->nested_words += callee->words + callee->nested_words;
}

#endif
