/* A trial is one row, ready to run: a build, a variant's environment, and an input. */
#ifndef HARNESS_EXPERIMENT_TRIAL_H
#define HARNESS_EXPERIMENT_TRIAL_H

#include "harness/experiment/build.h"
#include "harness/experiment/output_copy.h"
#include "harness/experiment/step.h"
#include "harness/results/run.h"

/* An input, with what every variant shares of it. */
struct staged_input {
    const struct input *input;
    const char *work_folder; /* $WORK */
    const char *file;        /* $INPUT, or NULL */
};

struct trial {
    struct run_row *row;
    const struct app *app;
    const struct variant *variant;
    struct trial *baseline; /* NULL for one that has none */
    bool is_baseline;

    /* trial_setup.c */
    struct step prepare, run;
    struct job job;         /* of `run` */
    char *padding;          /* the value of the job's variable that each round resizes */
    struct words libraries; /* those that the variant preloads */
    struct output output;

    /* The counting run */
    uint64_t digest;
    struct output_copy copy; /* of a baseline's output */
    int64_t cost_ns;         /* of one run, with its preparation and comparison */

    /* Under a tolerance: the last output that was within it, which need not be compared again. */
    bool has_tolerated;
    uint64_t tolerated_digest;
    bool has_unsaved_error; /* the row's figures grew since run.json was written */

    /* By the variant's model: the sum of a time and a share of the baseline's. */
    double saved_ns, saved_share;
    double alone_ns; /* the calls behind saved_ns, as they were timed; 0 if it does not say */

    struct readings *simulated; /* joins the next timed run's readings, or NULL */
};

struct attempt {
    enum result_status status;
    struct error reason; /* unless the status is ok */
    uint64_t digest;
    struct readings readings;
};

bool trial_setup(struct workspace *workspace, struct trial *trial, const struct build *build,
                 const struct staged_input *staged, struct error *error);

/* Runs the variant's `train` command. The trial must be set up on the training input. */
bool trial_train(struct workspace *workspace, const struct trial *trial, struct error *error);

/* Whether it and all the baselines above it are still sound. */
bool trial_is_active(const struct trial *trial);

/*
 * Both set the row's status when the attempt is not ok, unless the launcher was cancelled. The
 * counting run comes first, and a baseline's before those of its variants.
 */
void trial_count(struct workspace *workspace, struct run *run, struct trial *trial);

/* An untimed run in another environment. Returns whether it gave the counting run's output. */
bool trial_repeat(struct workspace *workspace, struct trial *trial, struct words environment);

/*
 * One more untimed run, for the model. It is apart from the count because it is slow enough to
 * change what a strategy that times itself decides. If it fails, the row has no prediction.
 */
void trial_profile(struct workspace *workspace, struct trial *trial);
void trial_time(struct workspace *workspace, struct trial *trial, size_t padding_bytes,
                struct attempt *attempt);

#endif
