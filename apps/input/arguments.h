/* Reads the command line of an input generator. */
#ifndef APPS_INPUT_ARGUMENTS_H
#define APPS_INPUT_ARGUMENTS_H

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

/* The argument as a whole number within bounds. Otherwise says why not, and exits with 2. */
static inline long argument_integer(const char *text, const char *name, long min, long max)
{
    char *end;
    errno = 0;
    long value = strtol(text, &end, 10);
    if (end == text || *end || errno || value < min || value > max) {
        fprintf(stderr, "%s must be a whole number from %ld to %ld, not '%s'\n", name, min, max,
                text);
        exit(2);
    }
    return value;
}

#endif
