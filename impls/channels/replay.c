#include "impls/channels/replay.h"

#include "impls/channels/calls.h"
#include "impls/channels/channels.h"
#include "impls/channels/recorder.h"

enum {
    /* The events within which a value that differed must have left the state. */
    TRIES_TO_REJOIN = 3
};

static uint32_t chosen_in(const struct memo_task *task, const struct event *event)
{
    return event->kind == EVENT_SYNC ? task->chosen : 0;
}

static bool has_outcome(const struct event *event, struct frame *frame, uint32_t chosen)
{
    struct span span = outcome_span(event, chosen);
    return event->chosen == chosen &&
           values_equal(event->data + event->outcome_at, state_at(frame, span.at), span.bytes);
}

/* Another entry of this call, which went the same way so far and then had this outcome. */
static bool switch_to_sibling(struct memo_task *task, uint32_t chosen)
{
    struct logging *logging = task->frame->logging;
    struct entry *source = logging->source;
    const struct memo_routine *routine = source->routine;
    if (logging->record || !source->is_cached || !logging->was_found)
        return false;
    uint32_t first = first_event_at(routine);
    const struct event *own = present_event(logging);
    for (struct entry *other = logging->cache->buckets[source->hash & logging->cache->mask]; other;
         other = other->next_alike) {
        /* A routine is deterministic: after equal events its next is the same, outcome apart. */
        if (other == source || other->hash != source->hash || other->words < logging->cursor ||
            !values_equal(other->data, source->data, routine->in_bytes) ||
            !values_equal(other->data + first, source->data + first, 8 * (logging->latest - first)))
            continue;
        const struct event *event = event_at(other, logging->latest);
        if (event->kind == EVENT_SYNC && event->site == own->site && event->words == own->words &&
            has_outcome(event, task->frame, chosen)) {
            other->holders++;
            memo_entry_release(task->run, source);
            logging->source = other;
            return true;
        }
    }
    return false;
}

static void leave_source(struct memo_task *task, uint32_t chosen)
{
    struct frame *frame = task->frame;
    struct logging *logging = frame->logging;
    size_t bytes = sizeof(uint64_t) * state_words(frame->routine);
    memo_logging_copy_source(task->run, logging);
    if (present_event(logging)->chosen == chosen && !logging->renaming->count) {
        if (!logging->ghost)
            logging->ghost = run_take(task->run, bytes);
        apply_outcome(present_event(logging), memcpy(logging->ghost, frame->state, bytes));
        logging->tries = TRIES_TO_REJOIN;
    } else {
        memo_logging_drop_source(task->run, logging);
    }
    logging->is_replaying = logging->is_whole = false;
    memcpy(logging->shadow, frame->state, bytes);
    memo_record_outcome(frame, chosen);
}

/* What a routine does next depends on its site and its state alone, however it came to them. */
static void try_to_rejoin(struct run *run, struct frame *frame)
{
    struct logging *logging = frame->logging;
    const struct event *event;
    do {
        if (logging->cursor == logging->source->words)
            return memo_logging_drop_source(run, logging);
        event = event_at(logging->source, logging->cursor);
        logging->cursor += event->words;
    } while (!can_vary(event));
    apply_patch(event, logging->ghost);
    apply_outcome(event, logging->ghost);
    logging->is_replaying = event->site == frame->site &&
                            values_equal(logging->ghost, frame->state, frame->routine->state_bytes);
    if (!logging->is_replaying && !--logging->tries)
        memo_logging_drop_source(run, logging);
}

void memo_settle_outcome(struct memo_task *task)
{
    struct frame *frame = task->frame;
    struct logging *logging = frame->logging;
    const struct event *event = present_event(logging);
    uint32_t chosen = chosen_in(task, event);
    logging->awaits_outcome = false;
    if (!logging->is_replaying) {
        memo_record_outcome(frame, chosen);
        if (logging->tries)
            try_to_rejoin(task->run, frame);
    } else if (memo_unlikely(!has_outcome(event, frame, chosen)) &&
               !(event->kind == EVENT_SYNC && switch_to_sibling(task, chosen))) {
        leave_source(task, chosen);
    }
}

static inline struct event *take_event(struct run *run, struct logging *logging)
{
    struct event *event = event_at(logging->source, logging->cursor);
    logging->latest = logging->cursor;
    logging->cursor += event->words;
    logging->payer->counts.replayed_events++;
    if (!logging->record)
        return event;
    event =
        memcpy(reserve_event(run, logging, event->words), event, sizeof(uint64_t) * event->words);
    logging->record->words += event->words;
    if (event->kind == EVENT_CALL)
        hold_callee(logging->record, event, callee_of(event));
    if (logging->renaming->count)
        memo_renaming_apply(logging->renaming, event->data, event->words - EVENT_WORDS);
    return event;
}

/*
 * Lets the other tasks run, in case one brings the logged outcome. A peek does not wait: what it
 * sees will stay there.
 */
static bool waits_for_log(struct memo_task *task, const struct memo_arm *arms, uint32_t count,
                          const struct preference *preference)
{
    struct run *run = task->run;
    struct logging *logging = task->frame->logging;
    if (arms[preference->arm].kind == MEMO_ARM_PEEKS ||
        !memo_channel_would_differ(run, arms, count, preference))
        return false;
    if (logging->waits >= run->settings.patience || !ready_count(run)) {
        logging->payer->counts.give_ups++;
        return false;
    }
    logging->waits++;
    give_way(run);
    return true;
}

static inline void replay_sync(struct memo_task *task, const struct event *event)
{
    struct frame *frame = task->frame;
    struct logging *logging = frame->logging;
    struct memo_arm arms[MEMO_MOST_ARMS];
    const struct logged_arm *arm = arm_of(event, 0);
    uint32_t count = 0;
    do {
        void *value = arm->kind == MEMO_ARM_SENDS ? (void *)(arm + 1) : state_at(frame, arm->place);
        arms[count] = (struct memo_arm){arm->channel, value, arm->bytes, arm->kind};
        arm = next_arm(arm);
    } while (++count < event->arm_count);
    frame->site = event->site;
    if (event->kind == EVENT_SEND) {
        if (memo_channel_meet(task, arms, 1, NULL, NULL))
            keeps_turn(task->run);
        return;
    }
    const struct preference preference = {event->chosen, arms[event->chosen].kind == MEMO_ARM_SENDS
                                                             ? NULL
                                                             : event->data + event->outcome_at};
    apply_patch(event, frame->state);
    if (waits_for_log(task, arms, count, &preference))
        return;
    logging->waits = 0;
    logging->awaits_outcome = true;
    if (memo_channel_meet(task, arms, count, state_at(frame, event->place), &preference)) {
        memo_settle_outcome(task);
        keeps_turn(task->run);
    }
}

static void replay_open(struct run *run, struct logging *logging)
{
    memo_logging_copy_source(run, logging);
    struct event *event = present_event(logging);
    memo_channel_id fresh = memo_channel_open(run, event->value_bytes);
    memo_renaming_add(run, logging->renaming, event->data[0], fresh);
    event->data[0] = fresh;
}

static void replay_finish(struct memo_task *task)
{
    struct frame *frame = task->frame;
    struct logging *logging = frame->logging;
    const struct memo_routine *routine = frame->routine;
    uint64_t *result = logging->source->data + result_at(routine);
    if (logging->record) {
        result = memcpy(logging->record->data + result_at(routine), result, routine->out_bytes);
        memo_renaming_apply(logging->renaming, result, routine->out_bytes / 8);
    }
    copy_value(state_at(frame, routine->out_at), result, routine->out_bytes);
    memo_logging_finish(task);
}

void memo_replay(struct memo_task *task)
{
    struct run *run = task->run;
    struct frame *frame = task->frame;
    struct logging *logging = frame->logging;
    while (run->current && logging->is_replaying) {
        if (!logging->waits && logging->cursor == logging->source->words)
            return replay_finish(task);
        const struct event *event =
            logging->waits ? present_event(logging) : take_event(run, logging);
        switch ((enum event_kind)event->kind) {
        case EVENT_SEND:
        case EVENT_SYNC:
            replay_sync(task, event);
            break;
        case EVENT_CALL:
            apply_patch(event, frame->state);
            frame->site = event->site;
            memo_frame_push(task, callee_of(event)->routine, event->data + 1, event->place);
            return memo_logging_start(task, callee_of(event));
        case EVENT_SPAWN:
            start_task(run, event->routine, event->data);
            break;
        case EVENT_OPEN:
            replay_open(run, logging);
            break;
        case EVENT_CLOSE:
            memo_channel_close(run, event->data[0]);
            break;
        case EVENT_EFFECT:
            event->effect(event->data);
            break;
        case EVENT_YIELD:
            give_way(run);
            break;
        }
    }
}
