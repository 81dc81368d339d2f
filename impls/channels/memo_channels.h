/*
 * Light tasks and synchronous channels, as in Concurrent ML, with memoization of the routines that
 * use them. For GNU C; link with libmemo_channels.a. The manual is docs/channels.md.
 */
#ifndef MEMO_CHANNELS_H
#define MEMO_CHANNELS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MEMO_MOST_ARMS = 16,
    MEMO_MOST_STATE_BYTES = 1 << 20
};

/* Start from MEMO_RUN_DEFAULTS. Later releases take new members from `reserved`. */
struct memo_run_settings {
    uint64_t seed;    /* 0: tasks run in the order of their arrival; else in one drawn from it */
    uint32_t slice;   /* without a seed: the communications after which a task gives way */
    uint32_t entries; /* for each memoized routine; 0 turns memoization off */
    uint32_t entry_bytes; /* a call whose log, with its nested calls', is longer is not kept */
    uint32_t patience;    /* the turns for which a logged receive waits for its value */
    uint32_t bypass;      /* 1: a routine whose entries go unused logs few calls */
    uint32_t reserved[9];
};

#define MEMO_RUN_DEFAULTS                                                                          \
    {                                                                                              \
        .slice = 16, .entries = 16, .entry_bytes = 1 << 16, .patience = 3, .bypass = 1             \
    }

enum memo_run_status {
    MEMO_FINISHED,
    MEMO_DEADLOCK,
    MEMO_FAILED /* a misuse, or no memory */
};

/* Of memoized routines. The next four add up to `calls`. */
struct memo_call_counts {
    uint64_t calls;
    uint64_t hits;         /* none of the routine's code ran */
    uint64_t partial_hits; /* a log was followed for a part of the call */
    uint64_t misses, bypassed;
    uint64_t give_ups;        /* receives that ran out of patience */
    uint64_t replayed_events; /* from a log, nested calls included */
};

struct memo_run_report {
    enum memo_run_status status;
    char reason[512]; /* for a status other than MEMO_FINISHED */
    struct memo_call_counts counts;
    uint64_t most_tasks, most_channels, bytes;
    uint64_t reserved[8];
};

/* MEMO_CHANNEL(int_channel, int); declares the type of a channel. Zeros are no channel. */
#define MEMO_CHANNEL(name, type)                                                                   \
    typedef union name {                                                                           \
        memo_channel_id id;                                                                        \
        __typeof__(type) *carries; /* for its type alone */                                        \
    } name

/* A routine's state is `struct NAME`, whose members begin with `in` and include `out`. */
#define MEMO_ROUTINE(name) MEMO_DEFINE_ROUTINE_(name, false)
#define MEMO_MEMOIZED_ROUTINE(name) MEMO_DEFINE_ROUTINE_(name, true)
#define MEMO_DECLARE_ROUTINE(name) extern const struct memo_routine name##_routine

#define MEMO_BEGIN                                                                                 \
    {                                                                                              \
        (void)self;                                                                                \
        goto *(memo_from ? memo_from->label : &&memo_start);                                       \
    memo_start:
#define MEMO_FINISH() return memo_task_finish(memo_task)
#define MEMO_END                                                                                   \
    }                                                                                              \
    MEMO_FINISH()

#define MEMO_NEW_CHANNEL(channel)                                                                  \
    ((void)((channel).id = memo_task_open(memo_task, sizeof *(channel).carries)))
#define MEMO_FREE_CHANNEL(channel) memo_task_close(memo_task, (channel).id)

/* The arguments after a routine's name initialise its `in`. */
#define MEMO_SPAWN(name, ...)                                                                      \
    __extension__({                                                                                \
        MEMO_ARGUMENTS_(name, __VA_ARGS__);                                                        \
        memo_task_spawn(memo_task, &name##_routine, &memo_in);                                     \
    })

/* Calls `void function(const T *value)` now, and again at this point of every replay. */
#define MEMO_EFFECT(function, ...)                                                                 \
    do {                                                                                           \
        __typeof__((void)0, (__VA_ARGS__)) memo_value = (__VA_ARGS__); /* without its const */     \
        _Static_assert(                                                                            \
            __builtin_types_compatible_p(__typeof__(__VA_ARGS__), __typeof__(memo_value)),         \
            "an effect's value cannot be an array: use a struct or a pointer");                    \
        _Static_assert(_Generic((function), void (*)(const __typeof__(memo_value) *) : 1,          \
                                memo_effect * : 1, default : 0),                                   \
                       "an effect takes a const pointer to its value, and returns void");          \
        _Static_assert(__alignof__(memo_value) <= 8, "an effect's value is aligned to 8 bytes");   \
        MEMO_CLEAR_PADDING_(&memo_value);                                                          \
        memo_task_effect(memo_task, (memo_effect *)(function), &memo_value, sizeof memo_value);    \
    } while (0)

/* Each of the rest may pause the routine: across it only `self` keeps its values. */
#define MEMO_SEND(channel, ...)                                                                    \
    MEMO_PAUSE_(__COUNTER__, __extension__({                                                       \
                    __typeof__(*(channel).carries) memo_value = (__VA_ARGS__);                     \
                    MEMO_CLEAR_PADDING_(&memo_value);                                              \
                    const struct memo_arm memo_arm = {(channel).id, &memo_value,                   \
                                                      sizeof memo_value, MEMO_ARM_SENDS};          \
                    memo_task_sync(memo_task, &memo_here, &memo_arm, 1, NULL);                     \
                }))
#define MEMO_RECEIVE(channel, place) MEMO_SYNC_(NULL, MEMO_ON_RECEIVE(channel, place))
#define MEMO_PEEK(channel, place) MEMO_SYNC_(NULL, MEMO_ON_PEEK(channel, place))
/* Takes one of the arms, and writes its number, from 0, to the int at `chosen`. */
#define MEMO_CHOOSE(chosen, ...)                                                                   \
    MEMO_SYNC_(_Generic((chosen), int * : (chosen), void * : (chosen)), __VA_ARGS__)
#define MEMO_YIELD() MEMO_PAUSE_(__COUNTER__, memo_task_yield(memo_task, &memo_here))
/* `result` is the place for the routine's `out`, or NULL. */
#define MEMO_CALL(result, name, ...)                                                               \
    MEMO_PAUSE_(__COUNTER__, __extension__({                                                       \
                    MEMO_ARGUMENTS_(name, __VA_ARGS__);                                            \
                    memo_task_call(memo_task, &memo_here, &name##_routine, &memo_in,               \
                                   MEMO_RESULT_(name, result));                                    \
                }))

#define MEMO_ON_SEND(channel, ...)                                                                 \
    {                                                                                              \
        (channel).id, (__typeof__(*(channel).carries)[1]){(__VA_ARGS__)},                          \
            sizeof *(channel).carries, MEMO_ARM_SENDS                                              \
    }
#define MEMO_ON_RECEIVE(channel, place) MEMO_TAKING_(channel, place, MEMO_ARM_RECEIVES)
#define MEMO_ON_PEEK(channel, place) MEMO_TAKING_(channel, place, MEMO_ARM_PEEKS)

/*
 * Runs a routine, and the tasks that it spawns, on this thread until that routine finishes. Each of
 * `settings`, `report` and `result` may be NULL; without a report, a failure is told on stderr.
 */
#define MEMO_RUN(settings, report, result, name, ...)                                              \
    __extension__({                                                                                \
        MEMO_ARGUMENTS_(name, __VA_ARGS__);                                                        \
        memo_run(settings, report, &name##_routine, &memo_in, MEMO_RESULT_(name, result));         \
    })

/* What follows serves the macros. */

/* Aligned, so that a replay finds the channels in a value by looking at its words. */
typedef uint64_t memo_channel_id __attribute__((aligned(8)));
typedef void memo_effect(const void *value);
struct memo_task;

/* A routine's result type, so that a plain `return` is noticed. */
struct memo_pause {
    char unused;
};

struct memo_step_site {
    void *label;
    int line;
};

struct memo_routine {
    const char *name, *file;
    struct memo_pause (*step)(struct memo_task *task, void *state,
                              const struct memo_step_site *from);
    uint32_t state_bytes, in_bytes, out_at, out_bytes;
    bool is_memoized;
};

enum memo_arm_kind {
    MEMO_ARM_SENDS,
    MEMO_ARM_RECEIVES,
    MEMO_ARM_PEEKS
};

struct memo_arm {
    memo_channel_id channel;
    void *value;
    uint32_t bytes;
    enum memo_arm_kind kind;
};

enum memo_run_status memo_run(const struct memo_run_settings *settings,
                              struct memo_run_report *report, const struct memo_routine *routine,
                              const void *in, void *out);
memo_channel_id memo_task_open(struct memo_task *task, uint32_t value_bytes);
void memo_task_close(struct memo_task *task, memo_channel_id channel);
void memo_task_spawn(struct memo_task *task, const struct memo_routine *routine, const void *in);
void memo_task_effect(struct memo_task *task, memo_effect *effect, const void *value,
                      uint32_t bytes);
struct memo_pause memo_task_finish(struct memo_task *task);
/* These return whether the routine goes straight on. */
bool memo_task_sync(struct memo_task *task, const struct memo_step_site *site,
                    const struct memo_arm *arms, uint32_t count, int *chosen);
bool memo_task_yield(struct memo_task *task, const struct memo_step_site *site);
bool memo_task_call(struct memo_task *task, const struct memo_step_site *site,
                    const struct memo_routine *routine, const void *in, void *result);

/* Padding that differs can only turn a hit into a miss. */
#if __has_builtin(__builtin_clear_padding)
#define MEMO_CLEAR_PADDING_(pointer) __builtin_clear_padding(pointer)
#else
#define MEMO_CLEAR_PADDING_(pointer) ((void)(pointer))
#endif

#define MEMO_MEMBER_(name, member) (((struct name *)0)->member)
#define MEMO_ARGUMENTS_(name, ...)                                                                 \
    __typeof__(MEMO_MEMBER_(name, in)) memo_in = {__VA_ARGS__};                                    \
    MEMO_CLEAR_PADDING_(&memo_in)
#define MEMO_RESULT_(name, result)                                                                 \
    _Generic((result), __typeof__(MEMO_MEMBER_(name, out)) * : (result), void * : (result))
#define MEMO_TAKING_(channel, place, kind)                                                                 \
    {                                                                                                      \
        (channel).id, _Generic((place), __typeof__(*(channel).carries) * : (place)),                     \
     sizeof *(channel).carries, kind \
    }

#define MEMO_SYNC_(chosen, ...)                                                                    \
    MEMO_PAUSE_(__COUNTER__, __extension__({                                                       \
                    const struct memo_arm memo_arms[] = {__VA_ARGS__};                             \
                    _Static_assert(sizeof memo_arms <= MEMO_MOST_ARMS * sizeof *memo_arms,         \
                                   "a choice has at most 16 arms");                                \
                    memo_task_sync(memo_task, &memo_here, memo_arms,                               \
                                   sizeof memo_arms / sizeof *memo_arms, chosen);                  \
                }))

#define MEMO_PAUSE_(number, ...) MEMO_PAUSE_AT_(number, __VA_ARGS__)
#define MEMO_PAUSE_AT_(number, ...)                                                                \
    do {                                                                                           \
        static const struct memo_step_site memo_here = {&&memo_after_##number, __LINE__};          \
        if (!(__VA_ARGS__))                                                                        \
            return (struct memo_pause){0};                                                         \
        memo_after_##number:;                                                                      \
    } while (0)

#define MEMO_DEFINE_ROUTINE_(name, memoized)                                                       \
    _Static_assert(offsetof(struct name, in) == 0, "`in` must be the first member");               \
    _Static_assert(sizeof(struct name) <= MEMO_MOST_STATE_BYTES && _Alignof(struct name) <= 16,    \
                   "a routine's state holds at most 1 MiB, aligned to at most 16 bytes");          \
    static struct memo_pause memo_body_##name(struct memo_task *, struct name *,                   \
                                              const struct memo_step_site *);                      \
    static struct memo_pause memo_step_##name(struct memo_task *task, void *state,                 \
                                              const struct memo_step_site *from)                   \
    {                                                                                              \
        return memo_body_##name(task, state, from);                                                \
    }                                                                                              \
    const struct memo_routine name##_routine = {#name,                                             \
                                                __FILE__,                                          \
                                                memo_step_##name,                                  \
                                                sizeof(struct name),                               \
                                                sizeof MEMO_MEMBER_(name, in),                     \
                                                offsetof(struct name, out),                        \
                                                sizeof MEMO_MEMBER_(name, out),                    \
                                                memoized};                                         \
    static struct memo_pause memo_body_##name(struct memo_task *memo_task, struct name *self,      \
                                              const struct memo_step_site *memo_from)

#endif
