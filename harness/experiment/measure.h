/* An experiment becomes a run folder. The launcher must be running. */
#ifndef HARNESS_EXPERIMENT_MEASURE_H
#define HARNESS_EXPERIMENT_MEASURE_H

#include "harness/experiment/resume.h"
#include "harness/results/folder.h"

struct measurement {
    const struct experiment *experiment;
    const char *out;
    bool smoke;          /* two rounds, and no verdicts */
    bool pin;            /* change the machine's clocks */
    bool resumes;        /* go on with the run in `out`, if there is one */
    const char *tree;    /* NULL for the experiment's own */
    bool may_fail_setup; /* then it is a warning */
    int64_t deadline_ns; /* by when the rounds should end */

    /* From measurement_open */
    struct workspace workspace;
    struct run *run; /* already finished, if that is how a resume found it */
    struct run_folder *folder;
    struct resume resume;
    struct plan plan;
    bool opened;
    int folder_lock, scratch_lock;
};

/* Pins, and makes or reopens the run folder. Close the measurement even if this fails. */
bool measurement_open(struct measurement *measurement, struct error *error);

/* Builds, pilot and rounds. A row that fails is a result, not an error; so is a cancellation. */
bool measurement_run(struct measurement *measurement, struct error *error);

/* The same for several trees with one experiment, interleaved in one number of rounds. */
bool measurement_run_together(struct measurement *sides, size_t count, struct error *error);

/* Also ends the pinning. False, after a message, if the machine could not be restored. */
bool measurement_close(struct measurement *measurement);

#endif
