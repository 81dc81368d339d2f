/* A subcommand's errors and warnings: one line on standard error, after "memobench COMMAND: ". */
#ifndef HARNESS_CLI_MESSAGE_H
#define HARNESS_CLI_MESSAGE_H

#include <getopt.h>

#include "harness/base/error.h"

void message_print(const char *command, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Prints the error, and returns the exit status. */
int message_refuse(const char *command, const struct error *error);

/* The same for an error in a config, whose "file:line:" stays first, as editors expect. */
int message_refuse_config(const struct error *error);

/* For the ':' or '?' that getopt_long has just returned. */
void error_set_for_option(int code, char **argv, const struct option *options, struct error *error);
/* A macro, as `fail` is, so that static analysis sees the false. */
#define fail_on_option(...) (error_set_for_option(__VA_ARGS__), false)

#endif
