/* $TREE: the version of a repository that an experiment measures (docs/ci.md). */
#ifndef HARNESS_EXPERIMENT_TREE_H
#define HARNESS_EXPERIMENT_TREE_H

#include "harness/experiment/workspace.h"

#define TREE_VARIABLE "TREE"

/* The top of the git repository that holds the file `path`, or else the file's own folder. */
const char *tree_find(struct pool *pool, const char *path);

/* Sets $TREE for all later commands, and $MEMOBENCH_PREFIX unless `prefix` is NULL. */
bool tree_enter(struct workspace *workspace, const char *tree, const char *prefix,
                struct error *error);

/* Runs an experiment's `setup`, which may be NULL, at the top of the tree that was entered. */
bool tree_set_up(struct workspace *workspace, const char *setup, struct error *error);

/* Whether `text`, which may be NULL, holds $TREE or ${TREE}. */
bool tree_is_named_in(const char *text);

#endif
