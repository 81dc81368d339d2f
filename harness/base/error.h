/* Errors travel up as values: a function that can fail returns false (or NULL) and says why. */
#ifndef HARNESS_BASE_ERROR_H
#define HARNESS_BASE_ERROR_H

#include <stdbool.h>

struct error {
    char message[2048]; /* one sentence that a person can act on, without a final newline */
};

void error_set(struct error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* For `return fail(error, "%s:%d: ...", path, line);`. */
#define fail(error, ...) (error_set(error, __VA_ARGS__), false)

#endif
