#include "impls/channels/channels.h"

#include <stdio.h>
#include <stdlib.h>

enum {
    MOST_SEARCHED = 16, /* waiters, for one that suits a log */
    MOST_CHANNELS = 1 << 26
};

static void add_channel(struct run *run)
{
    if (run->channel_count == run->channel_room) {
        if (run->channel_room == MOST_CHANNELS)
            memo_run_fail(run, "more than %d channels at once", MOST_CHANNELS);
        uint32_t room = run->channel_room ? 2 * run->channel_room : 16;
        struct channel *wider = realloc(run->channels, room * sizeof *wider);
        if (!wider)
            memo_run_fail(run, "out of memory");
        run->channels = wider;
        run->channel_room = room;
    }
    run->channels[run->channel_count++] = (struct channel){0};
    run->free_channel = run->channel_count;
}

memo_channel_id memo_channel_open(struct run *run, uint32_t value_bytes)
{
    if (!run->free_channel)
        add_channel(run);
    uint32_t index = run->free_channel - 1;
    struct channel *channel = &run->channels[index];
    run->free_channel = channel->value_bytes;
    channel->value_bytes = value_bytes;
    return ((uint64_t)++channel->generation << 32 | index) ^ CHANNEL_ID_MASK;
}

static inline struct channel *channel_of(struct run *run, memo_channel_id id)
{
    uint64_t plain = id ^ CHANNEL_ID_MASK;
    if (memo_unlikely((uint32_t)plain >= run->channel_count))
        memo_run_fail(run, "the channel was not made by MEMO_NEW_CHANNEL in this run");
    struct channel *channel = &run->channels[(uint32_t)plain];
    if (memo_unlikely(channel->generation != plain >> 32))
        memo_run_fail(run, "the channel has been freed");
    return channel;
}

void memo_channel_close(struct run *run, memo_channel_id id)
{
    struct channel *channel = channel_of(run, id);
    if (channel->waiting[0] || channel->waiting[1] || channel->waiting[2])
        memo_run_fail(run, "a task is waiting on the channel that is freed");
    if (!++channel->generation) /* its ids are used up */
        return;
    channel->value_bytes = run->free_channel;
    run->free_channel = (uint32_t)(channel - run->channels) + 1;
}

static inline void enqueue(struct waiter **ring, struct waiter *waiter)
{
    struct waiter *oldest = *ring;
    if (!oldest) {
        *ring = waiter->next = waiter->previous = waiter;
        return;
    }
    waiter->next = oldest;
    waiter->previous = oldest->previous;
    oldest->previous->next = waiter;
    oldest->previous = waiter;
}

static inline void dequeue(struct waiter **ring, struct waiter *waiter)
{
    if (*ring == waiter)
        *ring = waiter->next == waiter ? NULL : waiter->next;
    waiter->previous->next = waiter->next;
    waiter->next->previous = waiter->previous;
}

static inline void choose(struct memo_task *task, int *place, uint32_t arm)
{
    task->chosen = (uint8_t)arm;
    if (place)
        *place = (int)arm;
}

static inline void wake(struct run *run, const struct waiter *met)
{
    struct memo_task *task = met->task;
    for (struct waiter *at = task->waiters; at < task->waiters + task->waiter_count; at++)
        dequeue(&run->channels[at->channel].waiting[at->kind], at);
    choose(task, task->chosen_place, met->arm);
    make_ready(run, task);
}

static void block(struct memo_task *task, const struct memo_arm *arms, uint32_t count,
                  int *chosen_place, const struct preference *preference)
{
    struct run *run = task->run;
    size_t bytes = count * sizeof(struct waiter);
    for (uint32_t i = 0; i < count; i++)
        bytes += arms[i].kind == MEMO_ARM_SENDS ? arms[i].bytes : 0;
    if (memo_unlikely(bytes > task->waiter_bytes)) {
        if (task->waiters)
            run_give(run, task->waiters, task->waiter_bytes);
        task->waiters = run_take(run, bytes);
        task->waiter_bytes = (uint32_t)bytes;
    }
    char *copy = (char *)(task->waiters + count);
    for (uint32_t i = 0; i < count; i++) {
        struct waiter *waiter = &task->waiters[i];
        waiter->task = task;
        waiter->value = arms[i].value;
        waiter->wanted = preference && preference->arm == i ? preference->value : NULL;
        waiter->channel = (uint32_t)(arms[i].channel ^ CHANNEL_ID_MASK);
        waiter->passed_over = 0;
        waiter->kind = (uint8_t)arms[i].kind;
        waiter->arm = (uint8_t)i;
        if (arms[i].kind == MEMO_ARM_SENDS) {
            copy_value(waiter->value = copy, arms[i].value, arms[i].bytes);
            copy += arms[i].bytes;
        }
        enqueue(&run->channels[waiter->channel].waiting[waiter->kind], waiter);
    }
    task->waiter_count = (uint8_t)count;
    task->chosen_place = chosen_place;
    run->current = NULL;
}

static inline struct waiter *oldest_partner(const struct channel *channel,
                                            const struct memo_arm *arm)
{
    return channel->waiting[arm->kind == MEMO_ARM_SENDS ? MEMO_ARM_RECEIVES : MEMO_ARM_SENDS];
}

/* Whether their meeting is as the receiver's log has it, if it has one. */
static inline bool suits(const struct waiter *partner, const struct memo_arm *arm,
                         const void *wanted)
{
    return arm->kind == MEMO_ARM_SENDS
               ? !partner->wanted || values_equal(partner->wanted, arm->value, arm->bytes)
               : !wanted || values_equal(wanted, partner->value, arm->bytes);
}

/* NULL if there is none, or the oldest has been passed over often enough: no task starves. */
static struct waiter *suited_partner(const struct run *run, struct waiter *oldest,
                                     const struct memo_arm *arm, const void *wanted)
{
    struct waiter *partner = oldest;
    for (int i = 0; i < MOST_SEARCHED; i++) {
        if (suits(partner, arm, wanted))
            return partner;
        partner = partner->next;
        if (partner == oldest || oldest->passed_over >= run->settings.patience)
            break;
    }
    return NULL;
}

static inline void perform(struct run *run, const struct memo_arm *arm, struct waiter *partner,
                           const void *wanted)
{
    if (memo_unlikely(partner->next != partner)) {
        struct waiter *suited = suited_partner(run, partner, arm, wanted);
        if (suited && suited != partner) {
            partner->passed_over++;
            partner = suited;
        }
    }
    if (arm->kind == MEMO_ARM_SENDS)
        copy_value(partner->value, arm->value, arm->bytes);
    else
        copy_value(arm->value, partner->value, arm->bytes);
    if (arm->kind != MEMO_ARM_PEEKS)
        wake(run, partner);
}

/* Checks the arm, and shows its value to the tasks that wait to peek at one. */
static inline struct channel *offer(struct run *run, const struct memo_arm *arm)
{
    struct channel *channel = channel_of(run, arm->channel);
    if (memo_unlikely(channel->value_bytes != arm->bytes))
        memo_run_fail(run, "the channel carries values of %u bytes, not of %u",
                      channel->value_bytes, arm->bytes);
    while (memo_unlikely(channel->waiting[MEMO_ARM_PEEKS]) && arm->kind == MEMO_ARM_SENDS) {
        copy_value(channel->waiting[MEMO_ARM_PEEKS]->value, arm->value, arm->bytes);
        wake(run, channel->waiting[MEMO_ARM_PEEKS]);
    }
    return channel;
}

/*
 * A log's arm comes first, but not always: a routine that is called in a loop would otherwise never
 * take another.
 */
static uint32_t first_arm(struct run *run, uint32_t count, const struct preference *preference)
{
    uint32_t draw = run->settings.seed ? run_random_below(run, UINT32_MAX)
                                       : (uint32_t)scrambled(++run->choices);
    return preference && (draw >> 16) % (run->settings.patience + 1)
               ? preference->arm
               : (draw & 0xffff) * count >> 16;
}

/* Returns the arm that was performed, or `count`. */
static uint32_t try_choice(struct run *run, const struct memo_arm *arms, uint32_t count,
                           const struct preference *preference)
{
    struct channel *channels[MEMO_MOST_ARMS];
    for (uint32_t i = 0; i < count; i++)
        channels[i] = offer(run, &arms[i]);
    for (uint32_t tried = 0, i = first_arm(run, count, preference); tried < count; tried++) {
        struct waiter *partner = oldest_partner(channels[i], &arms[i]);
        if (partner) {
            perform(run, &arms[i], partner,
                    preference && preference->arm == i ? preference->value : NULL);
            return i;
        }
        i = i + 1 < count ? i + 1 : 0;
    }
    return count;
}

bool memo_channel_meet(struct memo_task *task, const struct memo_arm *arms, uint32_t count,
                       int *chosen_place, const struct preference *preference)
{
    struct run *run = task->run;
    uint32_t arm = count;
    if (count == 1) {
        struct waiter *partner = oldest_partner(offer(run, arms), arms);
        if (partner) {
            perform(run, arms, partner, preference ? preference->value : NULL);
            arm = 0;
        }
    } else {
        arm = try_choice(run, arms, count, preference);
    }
    if (arm < count)
        choose(task, chosen_place, arm);
    else
        block(task, arms, count, chosen_place, preference);
    return arm < count;
}

bool memo_channel_would_differ(struct run *run, const struct memo_arm *arms, uint32_t count,
                               const struct preference *preference)
{
    const struct memo_arm *arm = &arms[preference->arm];
    struct waiter *partner = oldest_partner(channel_of(run, arm->channel), arm);
    if (partner)
        return preference->value && !suited_partner(run, partner, arm, preference->value);
    for (uint32_t i = 0; i < count; i++)
        if (oldest_partner(channel_of(run, arms[i].channel), &arms[i]))
            return true;
    return false;
}

static void describe_task(const struct memo_task *task, char *text, size_t room)
{
    static const char *const doing[] = {"sends", "receives", "peeks"};
    const struct frame *frame = task->frame;
    size_t used = strlen(text);
    snprintf(text + used, room - used, "; '%s' %s at %s:%d", frame->routine->name,
             task->waiter_count > 1 ? "chooses" : doing[task->waiters->kind], frame->routine->file,
             frame->site->line);
}

void memo_channel_describe_deadlock(struct run *run)
{
    enum {
        MOST_NAMED = 4
    };
    char *text = run->report.reason;
    snprintf(text, sizeof run->report.reason, "deadlock: %zu %s blocked", run->tasks,
             run->tasks == 1 ? "task is" : "tasks are");
    describe_task(run->main, text, sizeof run->report.reason);
    int named = 1;
    for (uint32_t i = 0; i < 3 * run->channel_count && named < MOST_NAMED; i++) {
        const struct waiter *waiter = run->channels[i / 3].waiting[i % 3];
        if (waiter && waiter->arm == 0 && waiter->task != run->main) {
            describe_task(waiter->task, text, sizeof run->report.reason);
            named++;
        }
    }
}
