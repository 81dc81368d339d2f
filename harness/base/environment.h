/* An environment is a list of "NAME=value" words. */
#ifndef HARNESS_BASE_ENVIRONMENT_H
#define HARNESS_BASE_ENVIRONMENT_H

#include "harness/base/error.h"
#include "harness/base/pool.h"

struct words environment_inherit(struct pool *pool);
struct words environment_copy(struct pool *pool, struct words environment);

/* NULL when it is not set. */
const char *environment_get(struct words environment, const char *name);

/* A NULL value removes the variable. */
void environment_set(struct pool *pool, struct words *environment, const char *name,
                     const char *value);

/* The length of the variable's name that `text` begins with; zero if there is none. */
size_t variable_name_length(const char *text);

/* If *text begins with $NAME or ${NAME}, moves it past that and returns NAME. Else NULL. */
const char *variable_take(struct pool *pool, const char **text);

/* Replaces $NAME and ${NAME} by their values, and $$ by $. An unset variable is an error. */
const char *environment_expand(struct pool *pool, struct words environment, const char *text,
                               struct error *error);

#endif
