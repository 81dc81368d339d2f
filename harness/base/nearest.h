/* The valid name that a mistyped one is closest to. */
#ifndef HARNESS_BASE_NEAREST_H
#define HARNESS_BASE_NEAREST_H

#include <stddef.h>

struct nearest {
    const char *word; /* what was typed; the other members start as zero */
    size_t distance;
    char hint[128];
};

void nearest_offer(struct nearest *nearest, const char *candidate);

/* " (did you mean 'preload'?)", or "" when nothing was offered. */
const char *nearest_hint(const struct nearest *nearest);

#endif
