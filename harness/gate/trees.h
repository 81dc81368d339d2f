/* The two trees of a gate, and what of an experiment follows them. */
#ifndef HARNESS_GATE_TREES_H
#define HARNESS_GATE_TREES_H

#include "harness/experiment/experiment.h"
#include "harness/experiment/workspace.h"
#include "harness/results/run.h"

enum side {
    SIDE_BASE,
    SIDE_NEW,
    SIDE_COUNT,
};

struct trees {
    struct workspace workspace; /* holds the copies */
    int lock;                   /* on them, so that a later run removes those of a killed gate */
    const char *top;            /* the user's repository */
    const char *commits[SIDE_COUNT]; /* the new one may be NULL */
    const char *folders[SIDE_COUNT]; /* plain words, equally long */
    bool same_sources;
};

/* Copies the commit `base` and the working tree of the repository that holds the file `path`.
 * Logs go to `out`. Close the trees even if this fails. */
bool trees_open(struct trees *trees, const char *path, const char *base, const char *out,
                struct error *error);
void trees_close(struct trees *trees);

/* Moves the folders of variants, and each `source` that names $TREE, into one side's copy. */
void trees_redirect(struct trees *trees, enum side side, struct experiment *experiment);

/* False if nothing in the experiment shows that a row takes anything from the tree. */
bool trees_reach_a_row(const struct experiment *experiment);

/*
 * Rows with equal hashes never regress, but a hash misses the files that a program opens itself.
 * This drops the hash of each row that may take something else from trees that differ.
 * The trees must have been set up.
 */
void trees_drop_partial_hashes(struct trees *trees, const struct experiment *experiment,
                               struct run *run);

#endif
