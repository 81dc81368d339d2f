/* Calls functions as the program links them, and exits with 1 where libm would have done otherwise:
 * in any bit of the result, in errno, or in a flag other than inexact. */
#ifndef IMPLS_PRELOAD_TESTS_CHECK_H
#define IMPLS_PRELOAD_TESTS_CHECK_H

#include "impls/preload/tests/arguments.h"

/* The first `distinct` members of a set, in order, `sweeps` times. */
void check_sweeps(const struct function *function, argument_set *set, size_t distinct,
                  size_t sweeps);

/* The same over the ordinary arguments, with errno and every flag left set by earlier work. */
void check_after_errors(const struct function *function, size_t distinct, size_t sweeps);

/* As many calls over the ordinary arguments, in random order and in runs of random length. */
void check_shuffled(const struct function *function, size_t distinct, size_t sweeps);

/* The special arguments and `draws` sets of wide ones, with and without errno and flags set. */
void check_values(const struct function *function, size_t draws);

/* Whether this thread compares with libm. The digest is kept either way. */
void check_enable(bool enabled);

/* A hash of all that this thread's calls gave since the last time it asked. */
uint64_t check_take_digest(void);

/* The result of this thread's last call. */
union number check_last_result(void);

#endif
