/*
 * The scratch folder of one run, and the environment that all its commands start from.
 * Its path is a plain word (shell_word_is_plain), so that `-o $OUT` works without quotes.
 */
#ifndef HARNESS_EXPERIMENT_WORKSPACE_H
#define HARNESS_EXPERIMENT_WORKSPACE_H

#include "harness/base/error.h"
#include "harness/base/pool.h"

struct workspace {
    struct pool pool; /* for all that lives as long as the run */
    const char *folder;
    const char *run_folder;
    const char *stdout_path, *stderr_path; /* of the latest command */
    struct words environment;
    unsigned names_given, logs_kept;
};

/* Close it even if this fails. */
bool workspace_open(struct workspace *workspace, const char *run_folder, long long threads,
                    struct error *error);
/* The same, in `wanted_folder` if that can be made: a build with -g holds its own path. */
bool workspace_open_at(struct workspace *workspace, const char *wanted_folder,
                       const char *run_folder, long long threads, struct error *error);
void workspace_close(struct workspace *workspace);

/* A path in the scratch folder that nothing uses yet. Those of one kind are equally long. */
const char *workspace_new_path(struct workspace *workspace, const char *kind);

/* A plain word for the absolute `folder`: itself, or a link to it. */
const char *workspace_plain_folder(struct workspace *workspace, const char *folder,
                                   struct error *error);

#endif
