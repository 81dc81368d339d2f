/* Choosing the CPUs that timed runs use. */
#ifndef HARNESS_MACHINE_PLACEMENT_H
#define HARNESS_MACHINE_PLACEMENT_H

#include "harness/base/error.h"
#include "harness/machine/cpu_list.h"

struct placement {
    cpu_set_t allowed, chosen;
    cpu_set_t cores;      /* the chosen CPUs and their SMT siblings */
    struct words places;  /* for OpenMP, the best first: "{3}" */
    bool isolated;        /* all the chosen ones are */
    const char *weakness; /* why this is less than one core of one kind a thread, or NULL */
};

/* `wanted` is NULL, a list or "all". */
bool placement_choose(struct pool *pool, const char *wanted, long long threads,
                      struct placement *placement, struct error *error);

#endif
