/* Whole numbers as people type them, in a config or after a flag. */
#ifndef HARNESS_BASE_NUMBER_H
#define HARNESS_BASE_NUMBER_H

#include <stdbool.h>

/* Decimal digits alone, from `least` to `most`. */
bool number_parse(const char *text, long long least, long long most, long long *number);

#endif
