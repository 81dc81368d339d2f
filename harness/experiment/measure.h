/* An experiment becomes a run folder. The launcher must be running. */
#ifndef HARNESS_EXPERIMENT_MEASURE_H
#define HARNESS_EXPERIMENT_MEASURE_H

#include "harness/experiment/plan.h"
#include "harness/results/folder.h"

struct measurement {
    const struct experiment *experiment;
    const char *out;
    bool smoke;          /* two rounds, and no verdicts */
    int64_t deadline_ns; /* by when the rounds should end */

    /* From measurement_open */
    struct workspace workspace;
    struct run *run;
    struct run_folder *folder;
};

/* Makes the run folder. Close the measurement even if this fails. */
bool measurement_open(struct measurement *measurement, struct error *error);

/* Builds, pilot and rounds. A row that fails is a result, not an error; so is a cancellation. */
bool measurement_run(struct measurement *measurement, struct error *error);

void measurement_close(struct measurement *measurement);

#endif
