/* Writing a run folder, so that a kill at any moment leaves one that can be read. */
#ifndef HARNESS_RESULTS_FOLDER_H
#define HARNESS_RESULTS_FOLDER_H

#include "harness/base/error.h"
#include "harness/results/run.h"

struct sample_value {
    const char *key; /* of a metric that the saved run declares */
    double value;    /* finite and not negative; leave out what was not measured */
};

/* One timed run. Pilot and counting runs are not samples. */
struct sample {
    const struct run_row *row; /* saved in run.json before its first sample */
    unsigned round;            /* from 0; a row has at most one sample of each round */
    enum result_status status; /* the summary finds wrong rows by itself, from the digests */
    const char *reason;        /* why it is not ok, or NULL */
    const char *output_digest; /* of the exit status and all output; may be NULL unless ok */
    const struct sample_value *values;
    size_t value_count;
    const char *const *flags; /* what disturbed it: "throttled" */
    size_t flag_count;
};

struct run_folder;

/* Makes `path` and its parents, and saves `run` there. Refuses a folder that holds a run. */
struct run_folder *run_folder_create(const char *path, const struct run *run, struct error *error);

/* Goes on with a folder that holds a run: later samples are appended. */
struct run_folder *run_folder_reopen(const char *path, struct error *error);

/* Replaces run.json in one step. It syncs the file, so call it between rounds or less often. */
bool run_folder_save(struct run_folder *folder, const struct run *run, struct error *error);

/* Adds one line to samples.jsonl, with one write. */
bool run_folder_append(struct run_folder *folder, const struct sample *sample, struct error *error);

void run_folder_close(struct run_folder *folder);

#endif
