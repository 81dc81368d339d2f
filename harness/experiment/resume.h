/*
 * Going on with a run that was cut short (docs/long-runs.md). The builds and the pilot are made
 * again into a fresh description, and the folder is written to only once that agrees with the old.
 */
#ifndef HARNESS_EXPERIMENT_RESUME_H
#define HARNESS_EXPERIMENT_RESUME_H

#include "harness/experiment/plan.h"
#include "harness/results/results.h"

/* Zeroed for a run that starts from nothing. */
struct resume {
    struct results *earlier;
    json_t *record;      /* resume.json */
    const char *scratch; /* the earlier scratch folder, or NULL */
};

/* A folder without a run is no error. */
bool resume_read(struct resume *resume, const char *folder, struct error *error);
void resume_release(struct resume *resume);

/* Whether the earlier run got as far as planning its rounds. */
bool resume_has_plan(const struct resume *resume);

/* Whether each planned row has its first sample, which holds its simulated figures. */
bool resume_has_every_row(const struct resume *resume);

/* Refuses another experiment, machine or toolchain. Gives `run` the earlier seed and date. */
bool resume_check_description(const struct resume *resume, const struct experiment *experiment,
                              struct run *run, struct error *error);

/* After the pilot: refuses other programs, files or outputs. Gives the rows their earlier state,
 * and cuts a torn sample off. */
bool resume_adopt(const struct resume *resume, struct plan *plan, unsigned *rounds,
                  struct error *error);

/* Writes what a later resume needs beyond run.json; after the pilot. */
bool resume_record(const struct plan *plan, struct error *error);
void resume_forget(const char *folder);

#endif
