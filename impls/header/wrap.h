/*
 * MEMO_WRAP(result type, new name, function, argument types...) defines a static function that
 * memoizes `function`. MEMO_CLEAR(new name) makes every thread forget its results.
 */
#ifndef MEMO_HEADER_WRAP_H
#define MEMO_HEADER_WRAP_H

#include "impls/core/embedded.h"
#include "impls/header/arguments.h"

#define MEMO_WRAP(R, name, function, ...)                                                          \
    MEMO_DEFINE(R, name, function, #function, false, false, __VA_ARGS__)

/* A program that never clears never writes this, and the compiler drops the test of it. */
#define MEMO_CLEAR(name)                                                                           \
    (memo_write_shared(&name##_memo_function.function.has_hidden_state, true),                     \
     (void)++name##_memo_clears)

/* Under -frounding-math an inexact quotient is no constant. */
#define MEMO_FOLLOWS_CONTROLS (!__builtin_constant_p(1.0 / 3.0))

#if defined(__GNUC__) && !defined(__clang__) && __GNUC__ >= 11
#define MEMO_CLEAR_PADDING(pointer) __builtin_clear_padding(pointer)
#else
#define MEMO_CLEAR_PADDING(pointer) ((void)0)
#endif

/* Runs when the function throws, too. */
MEMO_INLINE void memo_leave_scope(struct memo_call **unfinished)
{
    if (memo_unlikely(*unfinished))
        memo_embedded_abandon(*unfinished);
}

#define MEMO_PARAMETER(T, n) MEMO_BARE(T) memo_a##n MEMO_COMMA_##n
#define MEMO_ARGUMENT(T, n) memo_a##n MEMO_COMMA_##n
#define MEMO_PLUS_WORDS(T, n) +MEMO_WORDS(T) /* NOLINT(bugprone-macro-parentheses) */
#define MEMO_PACK(T, n) memo_end = memo_pack(memo_end, &memo_a##n, sizeof(T), MEMO_IS_PADDED(T));
#define MEMO_FIELD(T, n) {MEMO_NEXT_WORD, 0, sizeof(T), MEMO_CLASS(T) == MEMO_REAL},
#define MEMO_AND_ORDINARY(T, n) &&memo_is_ordinary(&memo_a##n, sizeof(T), memo_ordinary_argument)
#define MEMO_DESCRIBE(T, n) memo_describe(&memo_texts[0], &memo_a##n, sizeof(T), MEMO_CLASS(T));
/* Keeps the compiler from starting an inlined function's arithmetic before the flags are put aside.
 */
#define MEMO_HOLD_BACK(T, n) __asm__ volatile("" : : "r"(&memo_a##n) : "memory");

#define MEMO_KEY_AND_VALUE(R, is_cheap, ...)                                                       \
    const struct memo_shape memo_its_shape = {0 MEMO_EACH(MEMO_PLUS_WORDS, __VA_ARGS__),           \
                                              MEMO_WORDS(R), 0, is_cheap};                         \
    uint64_t memo_key[0 MEMO_EACH(MEMO_PLUS_WORDS, __VA_ARGS__)], *memo_end = memo_key;            \
    union {                                                                                        \
        uint64_t words[MEMO_WORDS(R)];                                                             \
        MEMO_BARE(R) result;                                                                       \
    } memo_value = {{0}};                                                                          \
    MEMO_EACH(MEMO_PACK, __VA_ARGS__)                                                              \
    (void)memo_end;

#define MEMO_DEFINE_SLOW_PATH(R, name, function, infers, ...)                                      \
    MEMO_OUTLINE MEMO_BARE(R)                                                                      \
        name##_memo_slow(MEMO_EACH(MEMO_PARAMETER, __VA_ARGS__), enum memo_answer memo_said)       \
    {                                                                                              \
        MEMO_KEY_AND_VALUE(R, false, __VA_ARGS__)                                                  \
        struct memo_call memo_the_call;                                                            \
        memo_the_call.slot = &name##_memo_slot;                                                    \
        memo_the_call.shape = memo_its_shape;                                                      \
        memo_the_call.site = (uintptr_t)__builtin_return_address(0);                               \
        memo_the_call.inferred = (infers)MEMO_EACH(MEMO_AND_ORDINARY, __VA_ARGS__);                \
        memo_the_call.follows_controls = MEMO_FOLLOWS_CONTROLS;                                    \
        memo_said = memo_embedded_begin(&memo_the_call, &name##_memo_function, memo_said,          \
                                        memo_key, memo_value.words);                               \
        if (memo_said == MEMO_HIT)                                                                 \
            return memo_value.result;                                                              \
        struct memo_call *memo_unfinished __attribute__((cleanup(memo_leave_scope))) =             \
            memo_said == MEMO_MISS ? &memo_the_call : NULL;                                        \
        MEMO_EACH(MEMO_HOLD_BACK, __VA_ARGS__)                                                     \
        MEMO_BARE(R) memo_result = function(MEMO_EACH(MEMO_ARGUMENT, __VA_ARGS__));                \
        if (!memo_unfinished)                                                                      \
            return memo_result;                                                                    \
        memo_unfinished = NULL;                                                                    \
        uint64_t memo_computed[MEMO_WORDS(R)];                                                     \
        MEMO_CLEAR_PADDING(&memo_result);                                                          \
        memo_pack(memo_computed, &memo_result, sizeof(R), MEMO_IS_PADDED(R));                      \
        bool memo_usual =                                                                          \
            (infers) && memo_is_ordinary(memo_computed, sizeof(R), memo_ordinary_result);          \
        if (memo_unlikely(!memo_embedded_finish(&memo_the_call, memo_key, memo_computed,           \
                                                memo_usual, memo_value.words))) {                  \
            struct memo_description memo_texts[3] = {{""}, {""}, {""}};                            \
            MEMO_EACH(MEMO_DESCRIBE, __VA_ARGS__)                                                  \
            memo_describe_results(&memo_texts[1], memo_computed, memo_value.words, sizeof(R),      \
                                  MEMO_CLASS(R));                                                  \
            memo_name_difference(&memo_the_call, memo_texts[0].text, memo_texts[1].text,           \
                                 memo_texts[2].text);                                              \
        }                                                                                          \
        return memo_result;                                                                        \
    }

/* `infers` and `is_cheap` are libm.def's flags. */
#define MEMO_DEFINE(R, name, function, label, infers, is_cheap, ...)                               \
    MEMO_DEFINE_WITH(R, name, function, label, NULL, infers, is_cheap, __VA_ARGS__)
#define MEMO_DEFINE_WITH(R, name, function, label, wishes, infers, is_cheap, ...)                  \
    MEMO_EACH(MEMO_CHECK_ARGUMENT, __VA_ARGS__)                                                    \
    MEMO_ASSERT(MEMO_IS_PLAIN(R),                                                                  \
                "MEMO_WRAP: the result is kept as bytes, so it must be trivially copyable");       \
    static const struct memo_field name##_memo_fields[] = {                                        \
        MEMO_EACH(MEMO_FIELD, __VA_ARGS__){0, 0, 0, 0}};                                           \
    static struct memo_embedded_function name##_memo_function __attribute__((unused)) = {          \
        {label, false, 0, 0, NULL, wishes, NULL, MEMO_CLASS(R) == MEMO_POINTER},                   \
        false,                                                                                     \
        name##_memo_fields};                                                                       \
    static __thread struct memo_slot name##_memo_slot __attribute__((unused, aligned(16)));        \
    static unsigned name##_memo_clears __attribute__((unused));                                    \
    static __thread unsigned name##_memo_clears_seen __attribute__((unused));                      \
    MEMO_DEFINE_SLOW_PATH(R, name, function, infers, __VA_ARGS__)                                  \
    MEMO_INLINE MEMO_BARE(R) name(MEMO_EACH(MEMO_PARAMETER, __VA_ARGS__))                          \
    {                                                                                              \
        MEMO_KEY_AND_VALUE(R, is_cheap, __VA_ARGS__)                                               \
        enum memo_answer memo_said = MEMO_BYPASS;                                                  \
        if (memo_embedded_ready() && !memo_on_leave(&name##_memo_slot)) {                          \
            if (name##_memo_clears &&                                                              \
                memo_unlikely(name##_memo_clears != name##_memo_clears_seen)) {                    \
                name##_memo_clears_seen = name##_memo_clears;                                      \
                memo_embedded_clear(name##_memo_slot.handle);                                      \
            }                                                                                      \
            memo_said =                                                                            \
                memo_peek(name##_memo_slot.handle, memo_its_shape, memo_key, memo_value.words, 0); \
        }                                                                                          \
        if (memo_said == MEMO_HIT)                                                                 \
            return memo_value.result;                                                              \
        if (memo_said == MEMO_BYPASS)                                                              \
            return function(MEMO_EACH(MEMO_ARGUMENT, __VA_ARGS__));                                \
        return name##_memo_slow(MEMO_EACH(MEMO_ARGUMENT, __VA_ARGS__), memo_said);                 \
    }

#endif
