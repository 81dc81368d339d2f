/* What the runtime asks of gcc and clang. */
#ifndef MEMO_CORE_COMPILER_H
#define MEMO_CORE_COMPILER_H

#define memo_likely(condition) __builtin_expect(!!(condition), 1)
#define memo_unlikely(condition) __builtin_expect(!!(condition), 0)
#define memo_chance(condition, chance) __builtin_expect_with_probability(!!(condition), 1, chance)

/* On the path of every call: inlined, so that a constant shape folds away. */
#define MEMO_INLINE static inline __attribute__((always_inline, unused))
/* Off that path: kept out of line, so that the path needs no stack frame. */
#ifdef __OPTIMIZE__
#define MEMO_OUTLINE static __attribute__((noinline, unused))
#else /* where gcc would emit every static function, used or not */
#define MEMO_OUTLINE static inline __attribute__((unused))
#endif

/* Runs a few times in a process, and is compiled into every file: size is all that counts. */
#if defined(__clang__) && defined(__OPTIMIZE__)
#define MEMO_COLD MEMO_OUTLINE __attribute__((cold, minsize))
#else
#define MEMO_COLD MEMO_OUTLINE __attribute__((cold))
#endif

/* One definition for each executable or shared object, however many of its files include it. */
#define MEMO_PER_OBJECT __attribute__((weak, visibility("hidden")))

#define MEMO_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define MEMO_QUOTE_(text) #text
#define MEMO_QUOTE(text) MEMO_QUOTE_(text)

#define memo_read_shared(pointer) __atomic_load_n(pointer, __ATOMIC_RELAXED)
#define memo_write_shared(pointer, value) __atomic_store_n(pointer, value, __ATOMIC_RELAXED)

#endif
