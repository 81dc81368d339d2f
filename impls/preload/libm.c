/*
 * The entry points. Each is a peek with no stack frame, which returns a hit, or jumps to libm, or
 * jumps to the one slow path of its signature.
 */
#include "impls/preload/signatures.h"
#include "impls/preload/state.h"
#include "libm_versions.h"

MEMO_INLINE struct memo_shape shape_of(enum preload_id id, unsigned flags, const char *arguments,
                                       const char *results)
{
    return (struct memo_shape){field_words(arguments), field_words(results), id, flags & CHEAP};
}

MEMO_INLINE bool ignored(enum preload_id id)
{
    return __atomic_load_n(&preload_functions[id].ignored, __ATOMIC_ACQUIRE);
}

MEMO_INLINE enum memo_answer begin(struct memo_call *call, enum preload_id id,
                                   enum memo_answer answer, uintptr_t site, const uint64_t *key,
                                   uint64_t *value, const char *arguments, const char *results)
{
    struct preload_function *record = &preload_functions[id];
    call->shape = shape_of(id, 0, arguments, results);
    if (memo_unlikely(!__atomic_load_n(&record->real, __ATOMIC_ACQUIRE)))
        preload_prepare(id, call->shape);
    if (memo_unlikely(ignored(id))) {
        preload_thread.slots[id].leave = INT32_MAX;
        return MEMO_BYPASS;
    }
    call->runtime = &preload_runtime;
    call->thread = &preload_thread.thread;
    call->function = &record->function;
    call->slot = &preload_thread.slots[id];
    call->site = site;
    call->follows_controls = false;
    call->inferred = memo_read_shared(&record->inferred) &&
                     fields_ordinary(arguments, key, memo_ordinary_argument);
    return memo_begin(call, answer, key, value);
}

MEMO_INLINE void finish(const struct memo_call *call, const uint64_t *key, const uint64_t *computed,
                        const uint64_t *remembered, const char *arguments, const char *results)
{
    bool ordinary = fields_ordinary(results, computed, memo_ordinary_result);
    if (memo_unlikely(!memo_finish(call, key, computed, ordinary, remembered)))
        memo_name_difference(call, fields_format(arguments, key).text,
                             fields_format(results, computed).text,
                             fields_format(results, remembered).text);
}

#define REAL(S, id) ((S##_RESULT(*)(S##_PARAMETERS))memo_read_shared(&preload_functions[id].real))

#define CALL_SITE ((uintptr_t)__builtin_return_address(0))

#define SLOW_PATH(S)                                                                               \
    MEMO_OUTLINE S##_RESULT slow_##S(S##_PARAMETERS, enum preload_id id, enum memo_answer answer,  \
                                     uintptr_t site)                                               \
    {                                                                                              \
        const uint64_t key[2] = {S##_KEY};                                                         \
        uint64_t remembered[2] = {0}, computed[2] = {0};                                           \
        struct memo_call call;                                                                     \
        answer = begin(&call, id, answer, site, key, remembered, S##_TYPES);                       \
        if (answer == MEMO_HIT) {                                                                  \
            S##_RETURN(remembered);                                                                \
        }                                                                                          \
        if (answer == MEMO_BYPASS)                                                                 \
            return REAL(S, id)(S##_ARGUMENTS);                                                     \
        S##_COMPUTE(REAL(S, id), computed);                                                        \
        finish(&call, key, computed, remembered, S##_TYPES);                                       \
        S##_RETURN(computed);                                                                      \
    }
SIGNATURES(SLOW_PATH)

/* The body of a function with no stack frame. */
#define PEEK_PATH(S, flags, peek, site)                                                            \
    const uint64_t key[2] = {S##_KEY};                                                             \
    uint64_t value[2] = {0};                                                                       \
    enum memo_answer answer =                                                                      \
        peek(preload_thread.slots[id].handle, shape_of(id, flags, S##_TYPES), key, value, site);   \
    if (answer == MEMO_HIT) {                                                                      \
        S##_RETURN(value);                                                                         \
    }                                                                                              \
    if (answer == MEMO_BYPASS ||                                                                   \
        (answer == MEMO_UNSURE &&                                                                  \
         memo_spares(preload_thread.slots[id].handle, shape_of(id, flags, S##_TYPES), key, site))) \
        return REAL(S, id)(S##_ARGUMENTS);                                                         \
    if (memo_retraces(preload_thread.slots[id].handle, shape_of(id, flags, S##_TYPES), key,        \
                      value)) {                                                                    \
        S##_RETURN(value);                                                                         \
    }                                                                                              \
    return slow_##S(S##_ARGUMENTS, id, answer, site)

#define CLOSED_PATH(S)                                                                             \
    MEMO_OUTLINE S##_RESULT closed_##S(S##_PARAMETERS, enum preload_id id, uintptr_t site)         \
    {                                                                                              \
        PEEK_PATH(S, 0, memo_peek_counted, site);                                                  \
    }
SIGNATURES(CLOSED_PATH)

/*
 * Whichever comes first takes no branch: the leave of a cheap function, the hit of any other.
 * One @ keeps the name from references without a version, which may mean a program's own.
 */
#define MEMO_LIBM(name, S, flags)                                                                  \
    PRELOAD_EXPORT __attribute__((aligned(64))) S##_RESULT memo_entry_##name(S##_PARAMETERS)       \
    {                                                                                              \
        const enum preload_id id = PRELOAD_##name;                                                 \
        struct memo_slot *slot = &preload_thread.slots[id];                                        \
        const bool leave_first = MEMO_CHOSEN_LEAVES && ((flags)&CHEAP);                            \
        if (leave_first && memo_chance(memo_on_leave(slot), 0.6))                                  \
            return REAL(S, id)(S##_ARGUMENTS);                                                     \
        if (memo_chance(slot->handle <= 0, leave_first ? 0.01 : 0.3)) {                            \
            if (!leave_first && memo_likely(memo_on_leave(slot)))                                  \
                return REAL(S, id)(S##_ARGUMENTS);                                                 \
            return closed_##S(S##_ARGUMENTS, id, CALL_SITE);                                       \
        }                                                                                          \
        PEEK_PATH(S, flags, memo_peek, CALL_SITE);                                                 \
    }                                                                                              \
    __asm__(".symver memo_entry_" #name "," #name "@" VERSION_OF_##name);
#include "impls/core/libm.def"
