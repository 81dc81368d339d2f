/*
 * The runtime as part of a program or library: one for each object and strategy, shared by all of
 * the object's files. It starts with the object's first constructors; earlier calls are not
 * memoized.
 */
#ifndef MEMO_CORE_EMBEDDED_H
#define MEMO_CORE_EMBEDDED_H

#include "impls/core/call.h"
#include "impls/core/recorder.h"

#include <dlfcn.h>

/* Files that were compiled with different releases must not share state of different layouts. */
#ifndef MEMO_RELEASE
#define MEMO_RELEASE _unreleased
#endif

#if defined(__PIC__) && !defined(__PIE__)
#define MEMO_FOR_LIBRARY 1
#else
#define MEMO_FOR_LIBRARY 0
#endif

enum {
    MEMO_NESTED_CALLS_OF_RECURSION = 3
};

struct memo_embedded_object {
    struct memo_runtime runtime;
    bool started, stopped;
};

struct memo_embedded_thread {
    struct memo_thread thread;
    uintptr_t last_frame; /* of a call during the warm-up; stacks grow downwards */
    uint32_t nested_calls;
};

#define memo_this_object MEMO_JOIN(memo_object_, MEMO_STRATEGY, MEMO_RELEASE)
#define memo_this_thread MEMO_JOIN(memo_thread_, MEMO_STRATEGY, MEMO_RELEASE)
MEMO_PER_OBJECT struct memo_embedded_object memo_this_object;
MEMO_PER_OBJECT __thread struct memo_embedded_thread memo_this_thread;

/* A mechanism makes one of these for each function, with its name and its key's fields. */
struct memo_embedded_function {
    struct memo_function function;
    bool prepared;
    const struct memo_field *fields;
};

static inline void memo_embedded_after_fork(void)
{
    memo_forget_other_threads(&memo_this_object.runtime, &memo_this_thread.thread);
}

__attribute__((constructor(101))) static void memo_embedded_start(void)
{
    if (memo_this_object.started)
        return;
    int saved_errno = errno;
    struct memo_runtime *runtime = &memo_this_object.runtime;
    memo_start_runtime(runtime);
    if (runtime->settings.functions) /* programs overwrite their environment's strings */
        runtime->settings.functions = strdup(runtime->settings.functions);
    pthread_atfork(NULL, NULL, memo_embedded_after_fork);
#if MEMO_FOR_LIBRARY
    /* Threads' destructors and other copies of the runtime will point into this object. */
    Dl_info object;
    if (dladdr(runtime, &object) &&
        !dlopen(object.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE))
        dlerror();
#endif
    errno = saved_errno;
    memo_write_shared(&memo_this_object.started, true);
}

__attribute__((destructor(101))) static void memo_embedded_stop(void)
{
    if (!memo_this_object.stopped)
        memo_stop_runtime(&memo_this_object.runtime);
    memo_this_object.stopped = true;
}

/* Whether TLS may be read. A library's is not ready while its ifunc resolvers run. */
MEMO_INLINE bool memo_embedded_ready(void)
{
    return !MEMO_FOR_LIBRARY || memo_likely(memo_read_shared(&memo_this_object.started));
}

/* Recursion ends the warm-up: without a table its cost may grow exponentially. */
static inline void memo_notice_recursion(struct memo_embedded_thread *self, uintptr_t frame)
{
    self->nested_calls = frame < self->last_frame ? self->nested_calls + 1 : 0;
    self->last_frame = frame;
    if (self->nested_calls >= MEMO_NESTED_CALLS_OF_RECURSION)
        self->thread.tableless_calls = UINT32_MAX;
}

/* Under `memobench trace` every call is a miss that has no table. */
MEMO_INLINE enum memo_answer memo_begin_recorded(struct memo_call *call, const uint64_t *key)
{
    memo_recorder_of(call->runtime->process)->enter(call->function->name);
    call->table = NULL;
    call->recorded_key = key;
    call->verifying = false;
    call->profiled = MEMO_MISS;
    memo_guard_enter(&call->guard, &errno, call->inferred);
    return MEMO_MISS;
}

MEMO_OUTLINE __attribute__((cold)) bool memo_finish_recorded(const struct memo_call *call,
                                                             bool returned, bool ordinary)
{
    const struct memo_embedded_function *function =
        (const struct memo_embedded_function *)call->function;
    const struct memo_recorded_call recorded = {function,
                                                call->function->name,
                                                memo_read_shared(&function->fields),
                                                call->recorded_key,
                                                call->site,
                                                call->shape.key_words,
                                                call->shape.value_words};
    bool storable = memo_guard_leave(&call->guard, call->inferred && ordinary);
    memo_recorder_of(call->runtime->process)->leave(&recorded, storable && returned);
    return true;
}

MEMO_INLINE enum memo_answer memo_embedded_begin_as(struct memo_call *call, struct memo_shape shape,
                                                    enum memo_answer answer, const uint64_t *key,
                                                    uint64_t *value)
{
    call->shape = shape;
    if (answer == MEMO_UNSURE) {
        answer = memo_peek_counted(call->slot->handle, shape, key, value, call->site);
        if (answer == MEMO_HIT || answer == MEMO_BYPASS)
            return answer;
    }
    return memo_begin(call, answer, key, value);
}

MEMO_INLINE bool memo_is_one_to_one(struct memo_shape shape)
{
    return shape.key_words == 1 && shape.value_words == 1;
}

static const struct memo_shape memo_one_to_one = {1, 1, 0, false};

/*
 * memo_begin, once for all of a file's functions, with the commonest shape as a constant. The
 * caller fills the call's slot, shape, site, inferred and follows_controls.
 */
MEMO_OUTLINE enum memo_answer memo_embedded_begin(struct memo_call *call,
                                                  struct memo_embedded_function *function,
                                                  enum memo_answer answer, const uint64_t *key,
                                                  uint64_t *value)
{
    if (memo_unlikely(!memo_read_shared(&memo_this_object.started)))
        return MEMO_BYPASS;
    call->runtime = &memo_this_object.runtime;
    call->thread = &memo_this_thread.thread;
    call->function = &function->function;
    if (memo_unlikely(!__atomic_load_n(&function->prepared, __ATOMIC_ACQUIRE))) {
        memo_write_shared(
            &call->function->selected,
            memo_supports(&memo_chosen_traits, call->shape) &&
                memo_function_selected(&call->runtime->settings, call->function->name));
        __atomic_store_n(&function->prepared, true, __ATOMIC_RELEASE);
    }
    if (memo_unlikely(!call->slot->handle)) {
        if (memo_unlikely(memo_recorder_of(call->runtime->process)))
            return memo_begin_recorded(call, key);
        memo_notice_recursion(&memo_this_thread, memo_stack_depth());
    }
    return memo_is_one_to_one(call->shape)
               ? memo_embedded_begin_as(call, memo_one_to_one, answer, key, value)
               : memo_embedded_begin_as(call, call->shape, answer, key, value);
}

MEMO_OUTLINE bool memo_embedded_finish(struct memo_call *call, const uint64_t *key,
                                       const uint64_t *computed, bool ordinary,
                                       const uint64_t *remembered)
{
    if (memo_unlikely(call->profiled != MEMO_UNSURE) && !call->table)
        return memo_finish_recorded(call, true, ordinary);
    /* The copy would count towards the time of a profiled call. */
    if (!memo_is_one_to_one(call->shape) || call->profiled != MEMO_UNSURE)
        return memo_finish(call, key, computed, ordinary, remembered);
    struct memo_call constant = *call;
    constant.shape = memo_one_to_one;
    return memo_finish(&constant, key, computed, ordinary, remembered);
}

/* In place of memo_embedded_finish, when the real function does not return. */
MEMO_OUTLINE void memo_embedded_abandon(const struct memo_call *call)
{
    if (call->table)
        memo_abandon(call);
    else
        memo_finish_recorded(call, false, false);
}

MEMO_OUTLINE void memo_embedded_clear(memo_handle handle)
{
    struct memo_table *table = memo_table_of(handle < 0 ? -handle : handle);
    if (table && table->tier) {
        table = table->tier->table;
        memo_empty_tier(table->tier);
    }
    if (table)
        memo_chosen_clear(&table->strategy, table->shape);
}

#endif
