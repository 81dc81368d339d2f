/*
 * Memoizes a file's calls to the functions of libm.def. Each gets an inline definition that is
 * never emitted, as _FORTIFY_SOURCE gives to memcpy: no macro renames it, and <math.h> may
 * follow. `generate` writes one MEMO_LIBM_S(name, folding, flags) for each, where S is its
 * signature and `folding` is the compiler's own form of it, if there is one.
 */
#ifndef MEMO_HEADER_LIBM_CALLS_H
#define MEMO_HEADER_LIBM_CALLS_H

#include "impls/header/integer_power.h"
#include "impls/header/wrap.h"

#ifdef __cplusplus
#define MEMO_NOEXCEPT noexcept
#else
#define MEMO_NOEXCEPT
#endif

#ifdef __clang__
/*
 * clang stops folding a function that is defined again, so it gets an overload that it prefers.
 * It can evaluate this condition only while it resolves a call, so any other use of the name, such
 * as `order ? j1 : j0`, finds libm's function alone and is not ambiguous.
 */
#define MEMO_ONLY_IN_A_CALL (__builtin_constant_p(memo_this_object.started) + 1)
#define MEMO_OVERLOADS __attribute__((overloadable, enable_if(MEMO_ONLY_IN_A_CALL, "")))
#else
#define MEMO_OVERLOADS __attribute__((artificial))
#endif
/* Not static, or an inline function of C could not call it. */
#define MEMO_STANDS_IN extern __inline __attribute__((gnu_inline, always_inline)) MEMO_OVERLOADS
#define MEMO_KNOWN __builtin_constant_p

/* Through a pointer that the compiler cannot see through, or it would inline our own definition. */
#define MEMO_LIBM_REAL(name, pointer)                                                              \
    __typeof__(name) *pointer = name;                                                              \
    __asm__("" : "+r"(pointer))

#define MEMO_LIBM_STAND_IN(R, name, folding, flags, is_the_compilers, ...)                         \
    R name(__VA_ARGS__) MEMO_NOEXCEPT;                                                             \
    MEMO_INLINE R memo_real_##name(MEMO_EACH(MEMO_PARAMETER, __VA_ARGS__))                         \
    {                                                                                              \
        MEMO_LIBM_REAL(name, memo_real);                                                           \
        return memo_real(MEMO_EACH(MEMO_ARGUMENT, __VA_ARGS__));                                   \
    }                                                                                              \
    MEMO_DEFINE(R, memo_libm_##name, memo_real_##name, #name, ((flags)&MEMO_INFERRED) != 0,        \
                ((flags)&MEMO_CHEAP) != 0, __VA_ARGS__)                                            \
    MEMO_STANDS_IN R name(MEMO_EACH(MEMO_PARAMETER, __VA_ARGS__)) MEMO_NOEXCEPT                    \
    {                                                                                              \
        return (is_the_compilers) ? folding(MEMO_EACH(MEMO_ARGUMENT, __VA_ARGS__))                 \
                                  : memo_libm_##name(MEMO_EACH(MEMO_ARGUMENT, __VA_ARGS__));       \
    }

/* Compilers rewrite pow of a constant base, and pow with an exponent such as 2, 0.5 or -1. */
#define MEMO_REWRITES(name)                                                                        \
    (MEMO_KNOWN(memo_a2)                                                                           \
         ? MEMO_KNOWN(memo_a1) || #name[0] == 'p'                                                  \
         : #name[0] == 'p' && MEMO_KNOWN(memo_a1) && memo_a1 >= -1 && memo_a1 <= 2 &&              \
               (int)(2 * memo_a1) == 2 * memo_a1 && memo_a1 != 1.5)
#define MEMO_BOTH_KNOWN (MEMO_KNOWN(memo_a1) && MEMO_KNOWN(memo_a2))

#define MEMO_LIBM_D_D(name, folding, flags)                                                        \
    MEMO_LIBM_STAND_IN(double, name, folding, flags, MEMO_KNOWN(memo_a1), double)
#define MEMO_LIBM_F_F(name, folding, flags)                                                        \
    MEMO_LIBM_STAND_IN(float, name, folding, flags, MEMO_KNOWN(memo_a1), float)
#define MEMO_LIBM_D_DD(name, folding, flags)                                                       \
    MEMO_LIBM_STAND_IN(double, name, folding, flags, MEMO_REWRITES(name), double, double)
#define MEMO_LIBM_F_FF(name, folding, flags)                                                       \
    MEMO_LIBM_STAND_IN(float, name, folding, flags, MEMO_REWRITES(name), float, float)
#define MEMO_LIBM_D_ID(name, folding, flags)                                                       \
    MEMO_LIBM_STAND_IN(double, name, folding, flags, MEMO_BOTH_KNOWN, int, double)
#define MEMO_LIBM_F_IF(name, folding, flags)                                                       \
    MEMO_LIBM_STAND_IN(float, name, folding, flags, MEMO_BOTH_KNOWN, int, float)

#define MEMO_LIBM_PAIR(T, name, folding)                                                           \
    void name(T, __typeof__(T) *, __typeof__(T) *) MEMO_NOEXCEPT;                                  \
    struct memo_pair_##name {                                                                      \
        T sine, cosine;                                                                            \
    };                                                                                             \
    MEMO_INLINE struct memo_pair_##name memo_both_##name(T memo_a1)                                \
    {                                                                                              \
        struct memo_pair_##name memo_pair;                                                         \
        MEMO_LIBM_REAL(name, memo_real);                                                           \
        memo_real(memo_a1, &memo_pair.sine, &memo_pair.cosine);                                    \
        return memo_pair;                                                                          \
    }                                                                                              \
    MEMO_INLINE void memo_real_##name(T memo_a1, __typeof__(T) *memo_sine,                         \
                                      __typeof__(T) *memo_cosine)                                  \
    {                                                                                              \
        MEMO_LIBM_REAL(name, memo_real);                                                           \
        memo_real(memo_a1, memo_sine, memo_cosine);                                                \
    }                                                                                              \
    MEMO_DEFINE(struct memo_pair_##name, memo_libm_##name, memo_both_##name, #name, false, false,  \
                T)                                                                                 \
    MEMO_STANDS_IN void name(T memo_a1, __typeof__(T) *memo_sine, __typeof__(T) *memo_cosine)      \
        MEMO_NOEXCEPT                                                                              \
    {                                                                                              \
        if (MEMO_KNOWN(memo_a1)) {                                                                 \
            folding(memo_a1, memo_sine, memo_cosine);                                              \
            return;                                                                                \
        }                                                                                          \
        struct memo_pair_##name memo_pair = memo_libm_##name(memo_a1);                             \
        *memo_sine = memo_pair.sine;                                                               \
        *memo_cosine = memo_pair.cosine;                                                           \
    }
#define MEMO_LIBM_DD_D(name, folding, flags) MEMO_LIBM_PAIR(double, name, folding)
#define MEMO_LIBM_FF_F(name, folding, flags) MEMO_LIBM_PAIR(float, name, folding)

#endif
