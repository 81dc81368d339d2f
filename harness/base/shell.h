/* Commands that mean what they would in sh. */
#ifndef HARNESS_BASE_SHELL_H
#define HARNESS_BASE_SHELL_H

#include <stdbool.h>

#include "harness/base/pool.h"

/* True if sh, make and LD_PRELOAD all take `word` as it stands. */
bool shell_word_is_plain(const char *word);

const char *shell_quote(struct pool *pool, const char *word);

/* The file that sh would run for `name`, or NULL. */
const char *shell_find_program(struct pool *pool, const char *name, struct words environment,
                               const char *folder);

struct invocation {
    const char *program; /* a path */
    struct words arguments;
};

/* Starting sh costs as much as a small program does, so a command that is only words, quotes and
 * variables is started directly. Any doubt leaves it to sh. */
struct invocation shell_invocation(struct pool *pool, const char *command, struct words environment,
                                   const char *folder);

#endif
