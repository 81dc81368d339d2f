/* Files of /sys that hold one number, kept open so that a reading is one system call. */
#ifndef HARNESS_MACHINE_GAUGE_H
#define HARNESS_MACHINE_GAUGE_H

#include <stdbool.h>

#include "harness/base/pool.h"

struct gauge {
    int fd;
    long long mark; /* what its owner compares a reading with */
};

struct gauges {
    struct gauge *items;
    size_t count;
};

/* A file that cannot be opened is left out. */
void gauges_add(struct pool *pool, struct gauges *gauges, const char *path, long long mark);

long long gauge_read(const struct gauge *gauge, long long otherwise);

/* Whether any reading differs from its mark. With `follow`, the readings become the marks. */
bool gauges_differ(struct gauges *gauges, bool follow);

void gauges_close(struct gauges *gauges);

#endif
