/* The meters of a measurement: their keys in an experiment, and their part in the run folder. */
#ifndef HARNESS_EXPERIMENT_METERING_H
#define HARNESS_EXPERIMENT_METERING_H

#include <sched.h>

#include "harness/experiment/section.h"
#include "harness/meters/choice.h"
#include "harness/results/run.h"

struct plan;
struct readings;
struct workspace;

#define METERING_KEYS "meters", "events", "power-command", "power-sensors", "likwid-group"

/* `folder` holds the experiment's file. */
bool metering_read(const struct section *section, const char *folder, struct meter_choice *choice);

/* Adds the keys that were given to the experiment as resolved. */
void metering_json(const struct meter_choice *choice, json_t *experiment);

/* Opens the meters, declares their metrics, and says and notes what is not available. It comes
 * after pinning and before the pilot. `cpus` are those that apps run on; NULL: the launcher's. */
void metering_open(const struct meter_choice *choice, const cpu_set_t *cpus,
                   struct workspace *workspace, struct run *run);

/* After the pilot: simulates cache misses for about `allowance_ns`, if cachegrind was chosen and
 * no counter gives them. Each row's figures join its next sample. */
void metering_simulate(struct plan *plan, int64_t allowance_ns);

/* Keeps track of the metrics that a timed run lacks. */
void metering_tally(const struct readings *readings);

/* Cycles over CPU time, or zero where counters do not cover all of that time. */
double metering_clock_khz(const struct readings *readings);

/* Notes the meters that gave no value, and closes all. Harmless if they are not open. */
void metering_close(struct run *run);

#endif
