/* Whether other work competes with the samples, by /proc/stat. */
#ifndef HARNESS_MACHINE_LOAD_H
#define HARNESS_MACHINE_LOAD_H

#include <stdint.h>

#include "harness/machine/cpu_list.h"

/* The kernel counts in hundredths of a second, so short samples are judged a window at a time. */
struct load {
    cpu_set_t cores; /* those in use, with their SMT siblings */
    int64_t since_ns;
    double cores_ns, machine_ns;   /* the busy time up to then */
    double sampled_ns, own_cpu_ns; /* wall and CPU time of the samples since then */
    bool busy;                     /* the last window's verdict */
};

void load_restart(struct load *load, int64_t now_ns);

bool load_after_sample(struct load *load, int64_t now_ns, double wall_ns, double cpu_ns);

#endif
