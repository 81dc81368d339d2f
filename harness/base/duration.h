/* Spans of time: the clock, and how people write them. */
#ifndef HARNESS_BASE_DURATION_H
#define HARNESS_BASE_DURATION_H

#include <stdbool.h>
#include <stdint.h>

#define NS_PER_SECOND INT64_C(1000000000)
#define DURATION_EXAMPLES "a time such as 500ms, 90s, 10m or 1h30m"

int64_t monotonic_ns(void);

/* A bare number is seconds. The span must be above zero and at most a year. */
bool duration_parse(const char *text, int64_t *span_ns);

struct duration_text {
    char text[32]; /* "250ms", "42s", "3m05s" or "1h30m" */
};

struct duration_text duration_format(int64_t span_ns);

#endif
