#include "impls/channels/recorder.h"

static inline struct event *start_event(struct memo_task *task, enum event_kind kind,
                                        uint32_t most_words)
{
    struct logging *logging = task->frame->logging;
    if (memo_unlikely(is_too_long(task->run, logging->record))) {
        memo_logging_abandon(task);
        return NULL;
    }
    struct event *event = reserve_event(task->run, logging, EVENT_WORDS + most_words);
    memset(event, 0, sizeof *event); /* logs are compared as bytes */
    event->kind = (uint8_t)kind;
    return event;
}

static inline void end_event(struct logging *logging, struct event *event, const uint64_t *end)
{
    event->words = (uint32_t)(end - (uint64_t *)event);
    logging->record->words += event->words;
}

static uint32_t most_patch_words(const struct frame *frame)
{
    return state_words(frame->routine) * (uint32_t)(sizeof(struct change) / 8);
}

/* Leaves room for the outcome at `end`, and writes the patch after it. */
static inline void end_with_patch(struct frame *frame, struct event *event, uint64_t *end,
                                  uint32_t outcome_words)
{
    const uint64_t *state = frame->state;
    uint64_t *shadow = frame->logging->shadow;
    struct change *change = (struct change *)(end + outcome_words);
    event->outcome_at = (uint32_t)(end - event->data);
    event->patch_at = event->outcome_at + outcome_words;
    for (uint32_t block = 0, words = state_words(frame->routine); block < words; block += 4) {
        const word_pair *now = (const word_pair *)(state + block);
        const word_pair *before = (const word_pair *)(shadow + block);
        word_pair differs = (now[0] ^ before[0]) | (now[1] ^ before[1]);
        if (memo_likely(!(differs[0] | differs[1])))
            continue;
        /* Without a branch for each word, which would often be mispredicted. */
        for (uint32_t i = block; i < block + 4; i++) {
            *change = (struct change){state[i], i};
            change += state[i] != shadow[i];
            shadow[i] = state[i];
        }
    }
    end_event(frame->logging, event, (uint64_t *)change);
    frame->logging->awaits_outcome = true;
}

struct event *memo_record_plain(struct memo_task *task, enum event_kind kind, const void *value,
                                uint32_t bytes)
{
    struct event *event = start_event(task, kind, words_in(bytes));
    if (event)
        end_event(task->frame->logging, event, put_words(event->data, value, bytes));
    return event;
}

void memo_record_sync(struct memo_task *task, const struct memo_arm *arms, uint32_t count,
                      const int *chosen)
{
    struct frame *frame = task->frame;
    bool only_sends = count == 1 && !chosen && arms->kind == MEMO_ARM_SENDS;
    uint32_t most_words = only_sends ? 0 : most_patch_words(frame), outcome_words = 0;
    for (uint32_t i = 0; i < count; i++)
        most_words += ARM_WORDS + words_in(arms[i].bytes);
    struct event *event = start_event(task, only_sends ? EVENT_SEND : EVENT_SYNC, most_words);
    if (!event)
        return;
    event->site = frame->site;
    event->arm_count = (uint8_t)count;
    event->place = chosen ? offset_in_state(task, chosen, sizeof *chosen) : NOWHERE;
    uint64_t *end = event->data;
    for (const struct memo_arm *arm = arms; arm < arms + count; arm++) {
        bool sends = arm->kind == MEMO_ARM_SENDS;
        uint32_t place = sends ? 0 : (uint32_t)((char *)arm->value - (char *)frame->state);
        *(struct logged_arm *)end = (struct logged_arm){arm->channel, arm->bytes, arm->kind, place};
        end += ARM_WORDS;
        if (sends)
            end = put_words(end, arm->value, arm->bytes);
        else if (words_in(arm->bytes) > outcome_words)
            outcome_words = words_in(arm->bytes);
    }
    if (only_sends)
        end_event(frame->logging, event, end);
    else
        end_with_patch(frame, event, end, outcome_words);
}

void memo_record_call(struct run *run, struct frame *caller, struct entry *callee, uint32_t place)
{
    const struct memo_routine *routine = callee->routine;
    struct event *event = reserve_event(
        run, caller->logging, EVENT_WORDS + 1 + first_event_at(routine) + most_patch_words(caller));
    memset(event, 0, sizeof *event);
    event->kind = EVENT_CALL;
    event->site = caller->site;
    event->place = place;
    hold_callee(caller->logging->record, event, callee);
    end_with_patch(caller, event, put_words(event->data + 1, callee->data, routine->in_bytes),
                   place == NOWHERE ? 0 : words_in(routine->out_bytes));
}

void memo_record_outcome(struct frame *frame, uint32_t chosen)
{
    struct logging *logging = frame->logging;
    struct event *event = event_at(logging->record, logging->latest);
    struct span span = outcome_span(event, chosen);
    uint64_t *end =
        put_words(event->data + event->outcome_at, state_at(frame, span.at), span.bytes);
    while (end < event->data + event->patch_at)
        *end++ = 0;
    event->chosen = (uint8_t)chosen;
    apply_outcome(event, logging->shadow);
}
