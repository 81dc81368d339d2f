/* An app, built one way. */
#ifndef HARNESS_EXPERIMENT_BUILD_H
#define HARNESS_EXPERIMENT_BUILD_H

#include "harness/experiment/variant.h"
#include "harness/experiment/workspace.h"

struct build {
    const char *folder;       /* where the app's commands run: its own, or a copy of its source */
    const char *out;          /* $OUT */
    struct words environment; /* the workspace's, with $OUT and the variant's toolchain */
    const char *failure;      /* NULL if it was built */
    const char *variant;      /* the name of the first that needed it */
    int64_t compile_ns;       /* the CPU time of the app's `build`; zero without one */
};

/* Whether one build serves both. */
bool build_is_shared(const struct variant *one, const struct variant *other);

/* Runs `command` (NULL for a program that is built already) with the variant's toolchain. A NULL
 * variant is the plain toolchain. The build lives as long as the workspace. */
const struct build *build_make(struct workspace *workspace, const struct app *app,
                               const struct variant *variant, const char *command);

/* The same for a program that was built elsewhere: $OUT is a link to it. */
const struct build *build_adopt(struct workspace *workspace, const struct app *app,
                                const char *variant_name, const char *program);

#endif
