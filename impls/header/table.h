/*
 * The macros of a wrapper that is written out, as by `memobench wrap`. MEMO_TABLE defines a table,
 * and MEMO_RETURN ends a function with a call's result, which it keeps under any values as its key.
 */
#ifndef MEMO_HEADER_TABLE_H
#define MEMO_HEADER_TABLE_H

#include "impls/header/wrap.h"

#define MEMO_EACH_7(M, T, ...) M(T, 7) MEMO_EACH_6(M, __VA_ARGS__)
#define MEMO_EACH_8(M, T, ...) M(T, 8) MEMO_EACH_7(M, __VA_ARGS__)
#define MEMO_EACH_9(M, T, ...) M(T, 9) MEMO_EACH_8(M, __VA_ARGS__)
#define MEMO_EACH_10(M, T, ...) M(T, 10) MEMO_EACH_9(M, __VA_ARGS__)
#define MEMO_EACH_11(M, T, ...) M(T, 11) MEMO_EACH_10(M, __VA_ARGS__)
#define MEMO_EACH_12(M, T, ...) M(T, 12) MEMO_EACH_11(M, __VA_ARGS__)
#define MEMO_EACH_13(M, T, ...) M(T, 13) MEMO_EACH_12(M, __VA_ARGS__)
#define MEMO_EACH_14(M, T, ...) M(T, 14) MEMO_EACH_13(M, __VA_ARGS__)
#define MEMO_EACH_15(M, T, ...) M(T, 15) MEMO_EACH_14(M, __VA_ARGS__)
#define MEMO_EACH_16(M, T, ...) M(T, 16) MEMO_EACH_15(M, __VA_ARGS__)
#define MEMO_EACH_17(M, T, ...) M(T, 17) MEMO_EACH_16(M, __VA_ARGS__)
#define MEMO_EACH_18(M, T, ...) M(T, 18) MEMO_EACH_17(M, __VA_ARGS__)
#define MEMO_EACH_19(M, T, ...) M(T, 19) MEMO_EACH_18(M, __VA_ARGS__)
#define MEMO_EACH_20(M, T, ...) M(T, 20) MEMO_EACH_19(M, __VA_ARGS__)
#define MEMO_EACH_21(M, T, ...) M(T, 21) MEMO_EACH_20(M, __VA_ARGS__)
#define MEMO_EACH_22(M, T, ...) M(T, 22) MEMO_EACH_21(M, __VA_ARGS__)
#define MEMO_EACH_23(M, T, ...) M(T, 23) MEMO_EACH_22(M, __VA_ARGS__)
#define MEMO_EACH_24(M, T, ...) M(T, 24) MEMO_EACH_23(M, __VA_ARGS__)
#define MEMO_EACH_25(M, T, ...) M(T, 25) MEMO_EACH_24(M, __VA_ARGS__)
#define MEMO_EACH_26(M, T, ...) M(T, 26) MEMO_EACH_25(M, __VA_ARGS__)
#define MEMO_EACH_27(M, T, ...) M(T, 27) MEMO_EACH_26(M, __VA_ARGS__)
#define MEMO_EACH_28(M, T, ...) M(T, 28) MEMO_EACH_27(M, __VA_ARGS__)
#define MEMO_EACH_29(M, T, ...) M(T, 29) MEMO_EACH_28(M, __VA_ARGS__)
#define MEMO_EACH_30(M, T, ...) M(T, 30) MEMO_EACH_29(M, __VA_ARGS__)
#define MEMO_EACH_31(M, T, ...) M(T, 31) MEMO_EACH_30(M, __VA_ARGS__)
#define MEMO_EACH_32(M, T, ...) M(T, 32) MEMO_EACH_31(M, __VA_ARGS__)
#define MEMO_33RD(a1, a2, a3, a4, a5, a6, a7, a8, a9, a10, a11, a12, a13, a14, a15, a16, a17, a18, \
                  a19, a20, a21, a22, a23, a24, a25, a26, a27, a28, a29, a30, a31, a32, chosen,    \
                  ...)                                                                             \
    chosen
#define MEMO_EACH_VALUE(M, ...)                                                                    \
    MEMO_JOIN(MEMO_EACH_,                                                                          \
              MEMO_33RD(__VA_ARGS__, 32, 31, 30, 29, 28, 27, 26, 25, 24, 23, 22, 21, 20, 19, 18,   \
                        17, 16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0), )           \
    (M, __VA_ARGS__)

#define MEMO_TABLE(table, name) MEMO_TABLE_WITH(table, name, NULL)
#define MEMO_TABLE_WITH(table, name, wishes)                                                       \
    static struct memo_embedded_function table                                                     \
        __attribute__((unused)) = {{name, false, 0, 0, NULL, wishes, NULL, false}, false, NULL};   \
    static __thread struct memo_slot table##_memo_slot __attribute__((unused, aligned(16)));

#define MEMO_RETURN(R, table, call, ...) MEMO_RETURN_LIBM(R, table, call, MEMO_READ, __VA_ARGS__)

/* MEMO_WRAP with a name for the statistics, wishes or 0, and libm.def's flags. */
#define MEMO_WRAP_WITH(R, name, function, label, wishes, flags, ...)                               \
    MEMO_DEFINE_WITH(R, name, function, label, wishes, ((flags)&MEMO_INFERRED) != 0,               \
                     ((flags)&MEMO_CHEAP) != 0, __VA_ARGS__)

#define MEMO_WRAP_SINCOS(T, name, function, wishes)                                                \
    struct name##_pair {                                                                           \
        T sine, cosine;                                                                            \
    };                                                                                             \
    MEMO_INLINE struct name##_pair name##_both(T memo_x)                                           \
    {                                                                                              \
        struct name##_pair memo_pair;                                                              \
        function(memo_x, &memo_pair.sine, &memo_pair.cosine);                                      \
        return memo_pair;                                                                          \
    }                                                                                              \
    MEMO_WRAP_WITH(struct name##_pair, name##_table, name##_both, #function, wishes, MEMO_READ, T) \
    MEMO_INLINE void name(T memo_x, T *memo_sine, T *memo_cosine)                                  \
    {                                                                                              \
        struct name##_pair memo_pair = name##_table(memo_x);                                       \
        *memo_sine = memo_pair.sine;                                                               \
        *memo_cosine = memo_pair.cosine;                                                           \
    }

/*
 * Defines name_sin and name_cos, with the suffix f or none, for code that takes both of one angle.
 * gcc makes one call of such a pair. It does so with ours too, which is therefore declared const,
 * as its own sin is, and returns a number and no struct. As it may shrink the thread's other
 * tables, it stands between fences. clang keeps the two apart.
 */
#if defined(__clang__) || !defined(__OPTIMIZE__)
#define MEMO_WRAP_SIN_AND_COS(T, name, f)                                                          \
    MEMO_WRAP_WITH(T, name##_sine##f, sin##f, "sin" #f, 0, MEMO_INFERRED, T)                       \
    MEMO_WRAP_WITH(T, name##_cosine##f, cos##f, "cos" #f, 0, MEMO_INFERRED, T)                     \
    MEMO_UNLESS_FOLDED(T, name##_sin##f, sin##f, name##_sine##f)                                   \
    MEMO_UNLESS_FOLDED(T, name##_cos##f, cos##f, name##_cosine##f)
#else
#define MEMO_WRAP_SIN_AND_COS(T, name, f)                                                          \
    __extension__ typedef _Complex T name##_pair##f;                                               \
    MEMO_INLINE name##_pair##f name##_compute##f(T memo_x)                                         \
    {                                                                                              \
        name##_pair##f memo_pair;                                                                  \
        __real__ memo_pair = sin##f(memo_x);                                                       \
        __imag__ memo_pair = cos##f(memo_x);                                                       \
        return memo_pair;                                                                          \
    }                                                                                              \
    MEMO_WRAP_WITH(name##_pair##f, name##_kept##f, name##_compute##f, "sincos" #f, 0, MEMO_READ,   \
                   T)                                                                              \
    static __attribute__((const, noinline, unused)) name##_pair##f name##_both##f(T memo_x)        \
    {                                                                                              \
        return name##_kept##f(memo_x);                                                             \
    }                                                                                              \
    MEMO_INLINE name##_pair##f name##_fenced##f(T memo_x)                                          \
    {                                                                                              \
        __asm__ volatile("" : : : "memory");                                                       \
        name##_pair##f memo_pair = name##_both##f(memo_x);                                         \
        __asm__ volatile("" : : "X"(__real__ memo_pair) : "memory");                               \
        return memo_pair;                                                                          \
    }                                                                                              \
    MEMO_UNLESS_FOLDED(T, name##_sin##f, sin##f, __real__ name##_fenced##f)                        \
    MEMO_UNLESS_FOLDED(T, name##_cos##f, cos##f, __imag__ name##_fenced##f)
#endif

#define MEMO_UNLESS_FOLDED(T, name, function, otherwise)                                           \
    MEMO_INLINE T name(T memo_x)                                                                   \
    {                                                                                              \
        return __builtin_constant_p(memo_x) ? function(memo_x) : otherwise(memo_x);                \
    }

/* Compilers rewrite pow of a constant base, and pow with an exponent such as 2, 0.5 or -1. */
#define MEMO_POW_IS_REWRITTEN(x, y)                                                                \
    (__builtin_constant_p(x) || (__builtin_constant_p(y) && (y) >= -1 && (y) <= 2 &&               \
                                 (int)(2 * (y)) == 2 * (y) && (y) != 1.5))

/* Whether two objects share a byte. */
#define MEMO_OVERLAP(a, b)                                                                         \
    ((uintptr_t) & (a) < (uintptr_t) & (b) + sizeof(b) &&                                          \
     (uintptr_t) & (b) < (uintptr_t) & (a) + sizeof(a))

/* For a setting whose value, even 0, must leave the code as it is: saved tables are tied to that.
 */
#define MEMO_ADJUSTABLE __attribute__((section(".data.memo")))
/* Each file defines it, and the linker keeps one. */
#define MEMO_SHARED __attribute__((weak, visibility("hidden")))

/* The run-time variables of Besnard et al. (2019), whose paper and tool spell the last differently.
 */
#define MEMO_CONTROLS(name, replaces, is_offline)                                                  \
    __attribute__((weak)) int _Memoize__##name = 1;                                                \
    __attribute__((weak)) MEMO_ADJUSTABLE int _alwaysReplace__##name = (replaces);                 \
    __attribute__((weak)) MEMO_ADJUSTABLE int _FullyOffline__##name = (is_offline);                \
    extern int _FullyOffLine__##name __attribute__((weak, alias("_FullyOffline__" #name)));

/* Towards zero, so that 1 stays 1 and no argument leaves a domain such as acos's. */
MEMO_INLINE uint64_t memo_without_low_bits(uint64_t number, int fraction_bits, uint64_t exponents,
                                           int bits)
{
    uint64_t exponent = number >> fraction_bits & exponents;
    bits = bits < 0 ? 0 : bits < fraction_bits ? bits : fraction_bits;
    return exponent - 1 < exponents - 1 ? number >> bits << bits : number;
}

MEMO_INLINE double memo_rounded_double(double number, int bits)
{
    return memo_bits_double(memo_without_low_bits(memo_double_bits(number), 52, 0x7ff, bits));
}

MEMO_INLINE float memo_rounded_float(float number, int bits)
{
    return memo_bits_float(memo_without_low_bits(memo_float_bits(number), 23, 0xff, bits));
}

#ifdef __cplusplus
extern "C++" {
MEMO_INLINE double memo_rounded(double number, int bits)
{
    return memo_rounded_double(number, bits);
}

MEMO_INLINE float memo_rounded(float number, int bits)
{
    return memo_rounded_float(number, bits);
}
}
#define MEMO_ROUNDED(number, bits) memo_rounded(number, bits)
#define MEMO_TAKE(value, n) auto memo_a##n = (value);
#else
#define MEMO_ROUNDED(number, bits)                                                                 \
    __extension__ _Generic((number), float                                                         \
                           : memo_rounded_float, double                                            \
                           : memo_rounded_double)(number, bits)
/* The sum gives a bit-field a type. It is never worked out. */
#define MEMO_TAKE(value, n) __typeof__((value) + 0) memo_a##n = (value);
#endif

#define MEMO_CHECK_VALUE(value, n) MEMO_CHECK_ARGUMENT(__typeof__(memo_a##n), n)
#define MEMO_PLUS_WORDS_OF(value, n) MEMO_PLUS_WORDS(memo_a##n, n)
#define MEMO_PACK_VALUE(value, n) MEMO_PACK(__typeof__(memo_a##n), n)
#define MEMO_FIELD_OF(value, n) MEMO_FIELD(__typeof__(memo_a##n), n)
#define MEMO_AND_ORDINARY_VALUE(value, n) MEMO_AND_ORDINARY(memo_a##n, n)

/* Each path has its own, so that a hit keeps them in registers. */
#define MEMO_KEY_OF_VALUES(R, ...)                                                                 \
    uint64_t memo_key[memo_key_words], *memo_end = memo_key;                                       \
    uint64_t memo_value[MEMO_WORDS(R)] = {0};                                                      \
    MEMO_EACH_VALUE(MEMO_PACK_VALUE, __VA_ARGS__)                                                  \
    (void)memo_end;

/* The result may be of a type with no default constructor. */
#define MEMO_RETURN_REMEMBERED(R)                                                                  \
    do {                                                                                           \
        union {                                                                                    \
            uint64_t words[MEMO_WORDS(R)];                                                         \
            MEMO_BARE(R) result;                                                                   \
        } memo_found = {{0}};                                                                      \
        memcpy(memo_found.words, memo_value, sizeof memo_value);                                   \
        return memo_found.result;                                                                  \
    } while (0)

MEMO_OUTLINE __attribute__((cold)) void
memo_name_written_difference(const struct memo_call *call, const struct memo_field *field,
                             const uint64_t *key, const uint64_t *computed,
                             const uint64_t *remembered, size_t bytes, int type_class)
{
    struct memo_description texts[3] = {{""}, {""}, {""}};
    for (; field->bytes; key += (field->bytes + 7) / 8, field++)
        memo_describe(&texts[0], key, field->bytes, field->is_real ? MEMO_REAL : MEMO_INTEGER);
    memo_describe_results(&texts[1], computed, remembered, bytes, type_class);
    memo_name_difference(call, texts[0].text, texts[1].text, texts[2].text);
}

#define MEMO_RETURN_SLOWLY(R, table, call, flags, ...)                                             \
    MEMO_KEY_OF_VALUES(R, __VA_ARGS__)                                                             \
    static const struct memo_field memo_fields[] = {                                               \
        MEMO_EACH_VALUE(MEMO_FIELD_OF, __VA_ARGS__){0, 0, 0, 0}};                                  \
    if (MEMO_CLASS(R) == MEMO_POINTER && !table##_memo_slot.handle)                                \
        memo_write_shared(&(table).function.has_hidden_state, true);                               \
    if (!table##_memo_slot.handle)                                                                 \
        memo_write_shared(&(table).fields, &memo_fields[0]);                                       \
    struct memo_call memo_the_call;                                                                \
    memo_the_call.slot = &table##_memo_slot;                                                       \
    memo_the_call.shape = memo_its_shape;                                                          \
    memo_the_call.site = 0;                                                                        \
    memo_the_call.inferred =                                                                       \
        ((flags)&MEMO_INFERRED) != 0 MEMO_EACH_VALUE(MEMO_AND_ORDINARY_VALUE, __VA_ARGS__);        \
    memo_the_call.follows_controls = MEMO_FOLLOWS_CONTROLS;                                        \
    memo_said = memo_embedded_begin(&memo_the_call, &(table), memo_said, memo_key, memo_value);    \
    if (memo_said == MEMO_HIT)                                                                     \
        MEMO_RETURN_REMEMBERED(R);                                                                 \
    if (memo_said == MEMO_MISS) {                                                                  \
        struct memo_call *memo_unfinished __attribute__((cleanup(memo_leave_scope))) =             \
            &memo_the_call;                                                                        \
        MEMO_BARE(R) memo_result = (call);                                                         \
        memo_unfinished = NULL;                                                                    \
        uint64_t memo_computed[MEMO_WORDS(R)];                                                     \
        MEMO_CLEAR_PADDING(&memo_result);                                                          \
        memo_pack(memo_computed, &memo_result, sizeof(R), MEMO_IS_PADDED(R));                      \
        if (memo_unlikely(!memo_embedded_finish(                                                   \
                &memo_the_call, memo_key, memo_computed,                                           \
                ((flags)&MEMO_INFERRED) != 0 &&                                                    \
                    memo_is_ordinary(memo_computed, sizeof(R), memo_ordinary_result),              \
                memo_value)))                                                                      \
            memo_name_written_difference(&memo_the_call, memo_fields, memo_key, memo_computed,     \
                                         memo_value, sizeof(R), MEMO_CLASS(R));                    \
        (void)memo_unfinished;                                                                     \
        return memo_result;                                                                        \
    }

/* `flags` are libm.def's. */
#define MEMO_RETURN_LIBM(R, table, call, flags, ...)                                               \
    if (memo_embedded_ready() && !memo_on_leave(&table##_memo_slot)) {                             \
        MEMO_EACH_VALUE(MEMO_TAKE, __VA_ARGS__)                                                    \
        MEMO_EACH_VALUE(MEMO_CHECK_VALUE, __VA_ARGS__)                                             \
        MEMO_ASSERT(MEMO_IS_PLAIN(R),                                                              \
                    "MEMO_RETURN: the result is kept as bytes, so it must be trivially copyable"); \
        enum {                                                                                     \
            memo_key_words = 0 MEMO_EACH_VALUE(MEMO_PLUS_WORDS_OF, __VA_ARGS__)                    \
        };                                                                                         \
        const struct memo_shape memo_its_shape = {memo_key_words, MEMO_WORDS(R), 0,                \
                                                  ((flags)&MEMO_CHEAP) != 0};                      \
        enum memo_answer memo_said;                                                                \
        {                                                                                          \
            MEMO_KEY_OF_VALUES(R, __VA_ARGS__)                                                     \
            memo_said =                                                                            \
                memo_peek(table##_memo_slot.handle, memo_its_shape, memo_key, memo_value, 0);      \
            if (memo_said == MEMO_HIT)                                                             \
                MEMO_RETURN_REMEMBERED(R);                                                         \
        }                                                                                          \
        if (memo_unlikely(memo_said != MEMO_BYPASS)) {                                             \
            MEMO_RETURN_SLOWLY(R, table, call, flags, __VA_ARGS__)                                 \
        }                                                                                          \
    }                                                                                              \
    return (call)

#endif
