/* Copies of a git repository's files, submodules included. The repository is only read. */
#ifndef HARNESS_GATE_CHECKOUT_H
#define HARNESS_GATE_CHECKOUT_H

#include "harness/experiment/workspace.h"

/* Drops the variables by which a hook's git would lead ours, and every build's, to its index. */
void checkout_forget_outer_git(void);

/* The full name of the commit `ref` of the repository at `top`, or NULL. */
const char *checkout_resolve(struct workspace *workspace, const char *top, const char *ref,
                             struct error *error);

/* HEAD's full name, with "-dirty" if the working tree differs; NULL before the first commit. */
const char *checkout_describe(struct workspace *workspace, const char *top);

bool checkout_commit(struct workspace *workspace, const char *top, const char *commit,
                     const char *to, struct error *error);

/* The working tree as it stands: edits and untracked files, but not what git ignores. */
bool checkout_working_tree(struct workspace *workspace, const char *top, const char *to,
                           struct error *error);

#endif
