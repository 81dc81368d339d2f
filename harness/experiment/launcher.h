/*
 * The launcher is a small process that starts every build and run for the harness.
 *
 * A program's peak memory starts at the size of the process that it was forked from, so the
 * launcher is forked while the harness is still small. It also outlives a killed harness just long
 * enough to end the program in flight. A process has at most one.
 */
#ifndef HARNESS_EXPERIMENT_LAUNCHER_H
#define HARNESS_EXPERIMENT_LAUNCHER_H

#include "harness/base/error.h"
#include "harness/experiment/child.h"

/* From here until launcher_stop, INT, TERM and HUP cancel the job in flight and all later ones. */
bool launcher_start(struct error *error);

void launcher_run(const struct job *job, struct outcome *outcome);

/* The same, on the pinned CPUs, and with the meters around it unless `readings` is NULL. */
void launcher_measure(const struct job *job, struct outcome *outcome, struct readings *readings);

/* Jobs inherit this process's affinity and counters. */
pid_t launcher_pid(void);

/* Whether jobs are being cancelled: after a signal, or because the launcher is gone. */
bool launcher_cancelled(void);

/* The signal that cancelled them, or zero. */
int launcher_signal(void);

void launcher_stop(void);

#endif
