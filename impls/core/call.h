/*
 * The course of one memoized call, the same in every mechanism:
 *
 *     if (memo_on_leave(slot))                 inlined; the real function, and nothing else
 *     answer = memo_peek(...)                  inlined; most calls end here
 *     answer = memo_begin(&call, answer, ...)  out of line from here on
 *     on a miss: the real function, then memo_finish(&call, ...)
 */
#ifndef MEMO_CORE_CALL_H
#define MEMO_CORE_CALL_H

#include "impls/core/exactness.h"
#include "impls/core/runtime.h"

enum {
    /* A brief change of rounding mode, as in interval arithmetic, must not cost the tables. */
    MEMO_CALLS_TO_ADOPT = 1000,
    MEMO_CALLS_TO_RETRY = 1 << 12,
    /* Within a timed call. More would let a recursion take exponential time. */
    MEMO_MOST_PLAIN_CALLS = 1 << 12
};

/* The mechanism fills all but the last seven members. */
struct memo_call {
    struct memo_runtime *runtime;
    struct memo_thread *thread;
    struct memo_function *function;
    struct memo_slot *slot;
    struct memo_shape shape; /* a constant */
    uintptr_t site;
    bool inferred;         /* an ordinary result will prove that the call raised no flag */
    bool follows_controls; /* as under MEMO_STRICT, for this function */

    struct memo_table *table;
    uint32_t controls; /* calls within this one may move the tables to another environment */
    struct memo_guard guard;
    bool verifying;
    enum memo_answer profiled; /* the strategy's answer to a call that is timed, else MEMO_UNSURE */
    uint64_t started_ns;       /* of such a call, moved on by the cost of reading the clock */
    const uint64_t *recorded_key; /* under `memobench trace` */
};

/*
 * Whether this call is one of those that the strategy has said it does not want to see. Each
 * instruction here costs a program of cheap calls about 1%, so the count is not stopped at zero:
 * memo_begin brings it back long before it could wrap.
 */
MEMO_INLINE bool memo_on_leave(struct memo_slot *slot)
{
    if (!MEMO_CHOSEN_LEAVES && memo_likely(!slot->leave))
        return false;
    slot->leave = (int32_t)((uint32_t)slot->leave - 1);
    return slot->leave >= 0;
}

MEMO_INLINE enum memo_answer memo_peek(memo_handle handle, struct memo_shape shape,
                                       const uint64_t *key, uint64_t *value, uintptr_t site)
{
    if (memo_unlikely(handle <= 0))
        return MEMO_UNSURE;
    return memo_chosen_peek(&memo_table_of(handle)->strategy, shape, key, value, site);
}

/* After peek's doubt: whether the call may go straight to the function, because of its site. */
MEMO_INLINE bool memo_spares(memo_handle handle, struct memo_shape shape, const uint64_t *key,
                             uintptr_t site)
{
    return handle > 0 && memo_chosen_spares(&memo_table_of(handle)->strategy, shape, key, site);
}

/* Loaded entries of the commonest shape have a short way for calls that are not next in order. */
MEMO_INLINE bool memo_may_jump(struct memo_shape shape)
{
    return MEMO_CHOSEN_BORROWS && shape.key_words == 1 && shape.value_words == 1;
}

/* After peek's doubt, and before memo_begin, whose stack frame costs as much as a cheap function.
 */
MEMO_INLINE bool memo_retraces(memo_handle handle, struct memo_shape shape, const uint64_t *key,
                               uint64_t *value)
{
    return memo_may_jump(shape) && handle > 0 && memo_unlikely(memo_table_of(handle)->tier) &&
           memo_tier_retraces(memo_table_of(handle)->tier, key, value);
}

/*
 * For a handle that is closed only for counting. Hits and bypasses must stay about as cheap as they
 * are uncounted, or a strategy that times itself would decide otherwise than in a timed run.
 */
MEMO_INLINE enum memo_answer memo_peek_counted(memo_handle handle, struct memo_shape shape,
                                               const uint64_t *key, uint64_t *value, uintptr_t site)
{
    if (handle >= 0 || !memo_table_of(-handle)->only_counted)
        return MEMO_UNSURE;
    enum memo_answer answer = memo_peek(-handle, shape, key, value, site);
    if (answer == MEMO_HIT || answer == MEMO_BYPASS)
        memo_count(memo_table_of(-handle)->counters, answer);
    return answer;
}

MEMO_OUTLINE void memo_count_tableless(struct memo_process *process, struct memo_function *function)
{
    struct memo_counters *shared = __atomic_load_n(&function->tableless, __ATOMIC_ACQUIRE);
    if (!shared) {
        int saved_errno = errno;
        shared = memo_take_counters(&process->counters, memo_read_shared(&function->name));
        errno = saved_errno;
        if (!shared)
            return;
        /* If threads race here, each record stays in the list and is summed. */
        __atomic_store_n(&function->tableless, shared, __ATOMIC_RELEASE);
    }
    __atomic_add_fetch(&shared->answers[MEMO_BYPASS], 1, __ATOMIC_RELAXED);
}

/* Whether the time has come to ask for a table. Without a profile, short threads never do. */
MEMO_INLINE bool memo_wants_table(const struct memo_call *call)
{
    struct memo_thread *thread = call->thread;
    if (!memo_read_shared(&call->function->selected) || thread->ended)
        return false;
    if (thread->tableless_calls < call->runtime->settings.warmup_calls &&
        !memo_read_shared(&call->function->expected_entries) &&
        !memo_has_files(call->runtime, call->function)) {
        thread->tableless_calls++;
        return false;
    }
    return !thread->calls_until_retry || !--thread->calls_until_retry;
}

/* The table that this call may use, or NULL. Opens the handle where peek can do without us. */
MEMO_INLINE struct memo_table *memo_usable_table(const struct memo_call *call)
{
    const struct memo_settings *settings = &call->runtime->settings;
    struct memo_thread *thread = call->thread;
    bool strict = settings->strict || call->follows_controls;
    if (memo_likely(call->slot->handle > 0))
        return memo_table_of(call->slot->handle);
    struct memo_table *table = memo_table_of(-call->slot->handle);
    if (!table) {
        if (!memo_wants_table(call))
            return NULL;
        table = memo_add_table(call->runtime, thread, call->function, call->shape, call->slot);
        if (!table) {
            thread->calls_until_retry = MEMO_CALLS_TO_RETRY;
            return NULL;
        }
    }
    if (strict || thread->doubts_controls || (table->tier && !table->tier->is_bound)) {
        if (memo_unlikely(memo_fpu_controls() != thread->controls)) {
            if (++thread->calls_elsewhere <= MEMO_CALLS_TO_ADOPT)
                return NULL;
            memo_adopt_environment(thread);
        }
        thread->calls_elsewhere = 0;
        thread->doubts_controls = false;
    }
    if (!strict && !settings->verify && !table->profile) {
        table->only_counted = table->counters && !table->tier;
        if (table->tier)
            table->tier->may_open = !table->counters;
        else if (!table->counters)
            call->slot->handle = memo_open_handle(table);
    }
    return table;
}

/* Lower for a deeper call. Out of line, so that no caller needs a frame pointer. */
MEMO_OUTLINE uintptr_t memo_stack_depth(void)
{
    return (uintptr_t)__builtin_frame_address(0);
}

/* Not within a check of the same function, or a recursion would again take exponential time. */
MEMO_INLINE bool memo_start_verifying(struct memo_table *table)
{
    uintptr_t frame = memo_stack_depth(); /* a count would not survive longjmp */
    if (frame < table->verifying_frame)
        return false;
    table->verifying_frame = frame;
    return true;
}

/* Counted calls get no leave: the strategy goes on bypassing them one by one. */
MEMO_INLINE void memo_grant_leave(struct memo_table *table, struct memo_shape shape)
{
    if (table->counters || !memo_tier_is_empty(table->tier))
        return;
    uint32_t calls = memo_chosen_leave(&table->strategy, shape);
    if (!calls)
        return;
    table->slot->leave = (int32_t)calls;
    table->slot->handle = -memo_open_handle(table);
}

/* Returns whether to time the call. Bypasses come in long runs, so they take no prediction. */
MEMO_OUTLINE bool memo_profile_call(const struct memo_table *table, const uint64_t *key,
                                    enum memo_answer answer, bool followed)
{
    struct memo_profile *profile = table->profile;
    struct memo_shape shape = table->shape;
    memo_profile_key(profile, memo_hash(key, shape.key_words));
    if (answer != MEMO_BYPASS) {
        memo_add_to_figure(profile->followed, followed);
        memo_profile_branch(profile, followed);
        if (!followed)
            memo_profile_branch(profile, answer == MEMO_HIT);
    }
    if (answer == MEMO_MISS)
        memo_add_to_figure(profile->missed_bytes,
                           8 * ((int64_t)shape.key_words + shape.value_words));
    return memo_profile_is_due(profile) && !table->on_timed_leave;
}

/* A timed call is to cost what it does in the plain program, so the calls within it get leave. */
MEMO_OUTLINE uint64_t memo_start_timing(const struct memo_thread *thread)
{
    for (struct memo_table *table = thread->tables; table; table = table->next) {
        table->slot->leave = MEMO_MOST_PLAIN_CALLS;
        table->on_timed_leave = true;
    }
    uint64_t before_ns = memo_clock_ns();
    return 2 * memo_clock_ns() - before_ns;
}

/* Ends the leave. Calls within a hit happened only because it was timed, and are not counted. */
MEMO_OUTLINE void memo_stop_timing(struct memo_table *timed, const struct memo_thread *thread,
                                   enum memo_answer answer, int64_t call_ns, uint64_t noise)
{
    struct memo_profile *profile = timed->profile;
    int64_t inner_calls = 0;
    for (struct memo_table *table = thread->tables; table; table = table->next) {
        int32_t left = table->slot->leave;
        table->slot->leave = 0;
        if (!table->on_timed_leave)
            continue;
        table->on_timed_leave = false;
        uint32_t calls = MEMO_MOST_PLAIN_CALLS - (left > 0 ? (uint32_t)left : 0);
        inner_calls += calls;
        if (left <= 0 && !profile->gave_up_timing) {
            profile->gave_up_timing = true;
            memo_add_to_figure(profile->too_deep, 1);
        }
        if (answer != MEMO_HIT && table->counters) {
            uint64_t *bypassed = &table->counters->answers[MEMO_BYPASS];
            memo_write_shared(bypassed, memo_read_shared(bypassed) + calls);
        }
    }
    if (!profile->gave_up_timing)
        memo_profile_time(profile, call_ns, inner_calls, noise);
}

/* Goes on from peek's miss or doubt. After MEMO_MISS, leave `value` alone until memo_finish. */
MEMO_INLINE enum memo_answer memo_begin(struct memo_call *call, enum memo_answer answer,
                                        const uint64_t *key, uint64_t *value)
{
    call->slot->leave = 0;
    struct memo_table *table = memo_usable_table(call);
    if (memo_unlikely(!table)) {
        if (call->runtime->counts)
            memo_count_tableless(call->runtime->process, call->function);
        else if (!memo_read_shared(&call->function->selected))
            call->slot->leave = INT32_MAX;
        return MEMO_BYPASS;
    }
    if (memo_unlikely(table->tier)) {
        if (memo_may_jump(call->shape) && table == &table->tier->follower &&
            (memo_tier_retraces(table->tier, key, value) ||
             memo_tier_searches(table->tier, key, value)))
            return MEMO_HIT;
        if (answer == MEMO_UNSURE)
            answer = memo_ask_tier(table->tier, call->thread, call->function, key, value);
        table = table->tier->table;
    }
    if (memo_unlikely(!memo_within_share(&call->thread->account, 0)))
        memo_shrink_thread(call->thread);
    bool followed =
        memo_unlikely(table->profile) && memo_chosen_follows(&table->strategy, call->shape, key);
    if (answer == MEMO_UNSURE)
        answer = memo_chosen_lookup(&table->strategy, call->shape, key, value, call->site);
    bool timed = memo_unlikely(table->profile) && memo_profile_call(table, key, answer, followed) &&
                 !call->runtime->settings.verify;
    if (memo_unlikely(table->counters))
        memo_count(table->counters, answer);
    if (answer == MEMO_BYPASS && !call->slot->leave)
        memo_grant_leave(table, call->shape);
    call->verifying =
        answer == MEMO_HIT && call->runtime->settings.verify && memo_start_verifying(table);
    if (answer != MEMO_MISS && !call->verifying && !timed)
        return answer == MEMO_HIT ? MEMO_HIT : MEMO_BYPASS;
    call->table = table;
    call->controls = call->thread->controls;
    memo_guard_enter(&call->guard, call->thread->errno_location, call->inferred);
    memo_chosen_calling(&table->strategy, memo_guard_cycles(&call->guard, call->inferred));
    call->profiled = timed ? answer : MEMO_UNSURE;
    if (memo_unlikely(timed))
        call->started_ns = memo_start_timing(call->thread);
    return MEMO_MISS;
}

/* Whether the strategy of a steered table is to store a result. */
MEMO_OUTLINE bool memo_steer_store(struct memo_table *table, const struct memo_function *function,
                                   bool offline, const uint64_t *key, const uint64_t *value)
{
    const struct memo_wishes *wishes = function->wishes;
    if (offline || (wishes && wishes->fully_offline && memo_read_shared(wishes->fully_offline)))
        return false;
    if (table->tier && table->tier->journal) {
        memo_note_result(table->tier, key, value);
        return false;
    }
    if (wishes && wishes->always_replace)
        memo_chosen_keep(&table->strategy, !memo_read_shared(wishes->always_replace));
    return true;
}

/* Only the first difference of a process is named: one is enough to refute purity. */
static inline bool memo_first_difference(struct memo_process *process)
{
    return !__atomic_exchange_n(&process->reported_difference, true, __ATOMIC_RELAXED);
}

/*
 * Stores what the real function computed, if that is allowed. Under MEMO_VERIFY it compares it
 * with the `remembered` value that memo_begin wrote, and returns false if the mechanism should
 * name this call as the first that differs.
 */
MEMO_INLINE bool memo_finish(const struct memo_call *call, const uint64_t *key,
                             const uint64_t *computed, bool ordinary, const uint64_t *remembered)
{
    if (memo_unlikely(call->profiled != MEMO_UNSURE)) {
        uint64_t now_ns = memo_clock_ns();
        memo_stop_timing(call->table, call->thread, call->profiled,
                         (int64_t)(now_ns - call->started_ns), now_ns);
        if (call->profiled != MEMO_MISS) {
            memo_guard_leave(&call->guard, call->inferred && ordinary);
            return true;
        }
    }
    memo_chosen_returned(&call->table->strategy);
    bool storable = memo_guard_leave(&call->guard, call->inferred && ordinary);
    if (memo_unlikely(call->verifying)) {
        call->table->verifying_frame = 0;
        return memo_words_equal(computed, remembered, call->shape.value_words) ||
               !memo_first_difference(call->runtime->process);
    }
    if (memo_likely(storable && call->controls == call->thread->controls) &&
        (memo_likely(!call->table->steered) ||
         memo_steer_store(call->table, call->function, call->runtime->settings.offline, key,
                          computed)))
        memo_chosen_store(&call->table->strategy, call->shape, key, computed);
    return true;
}

static inline void memo_name_difference(const struct memo_call *call, const char *arguments,
                                        const char *computed, const char *remembered)
{
    memo_complain("MEMO_VERIFY: %s(%s) is %s, but the table holds %s",
                  memo_read_shared(&call->function->name), arguments, computed, remembered);
}

/* In place of memo_finish, when the real function does not return. */
MEMO_OUTLINE void memo_abandon(const struct memo_call *call)
{
    memo_guard_leave(&call->guard, false);
    if (call->profiled != MEMO_UNSURE)
        memo_stop_timing(call->table, call->thread, call->profiled,
                         (int64_t)(memo_clock_ns() - call->started_ns), call->started_ns);
    if (call->verifying)
        call->table->verifying_frame = 0;
}

#endif
