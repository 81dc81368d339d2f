/* Waiting for a hot processor to cool. */
#ifndef HARNESS_MACHINE_HEAT_H
#define HARNESS_MACHINE_HEAT_H

#include <stdint.h>

#include "harness/machine/gauge.h"

struct heat {
    struct gauges sensors; /* a mark is the temperature that counts as hot, in millidegrees */
    int64_t patience_ns, checked_ns;
    bool stays_hot; /* a wait was in vain, so there is none until it has cooled by itself */
};

void heat_open(struct pool *pool, struct heat *heat);

/* False if the next sample has to start hot. */
bool heat_wait(struct heat *heat, bool (*cancelled)(void));

#endif
