/* Counters by likwid-perfctr. Its start takes long, so it is no `struct meter` around a timed run,
 * but an untimed run of its own. */
#ifndef HARNESS_EXPERIMENT_LIKWID_H
#define HARNESS_EXPERIMENT_LIKWID_H

#include "harness/base/error.h"
#include "harness/meters/meter.h"

/* Tries the chosen group on a program that does nothing, and declares its events as metrics. The
 * launcher must be running. `folder` is a plain word, and outlives the meter. */
bool likwid_open(struct meter_setup *setup, const char *folder);
bool likwid_is_open(void);
void likwid_close(void);

struct job;

/* Runs the job under likwid. It must end with `exit_status`, as it does alone. */
bool likwid_measure(const struct job *job, int exit_status, struct readings *readings,
                    struct error *error);

#endif
