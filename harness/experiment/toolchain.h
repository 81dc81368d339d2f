/* The compilers and flags that a build finds in its environment. */
#ifndef HARNESS_EXPERIMENT_TOOLCHAIN_H
#define HARNESS_EXPERIMENT_TOOLCHAIN_H

#include "harness/experiment/experiment.h"
#include "harness/experiment/workspace.h"

struct language_tools {
    const char *compiler_variable, *flags_variable;
    const char *usual_compiler;
};

extern const struct language_tools language_tools[COMPILED_LANGUAGES];

/* Fills in the plain toolchain. Compilers that are set stay; flags that are set follow ours. */
void toolchain_set_plain(struct pool *pool, struct words *environment);

/* Adds the version and flags of the plain toolchain's compiler for a compiled language. */
void toolchain_describe_language(struct workspace *workspace, enum language language,
                                 json_t *description);

/* Adds the version and flags of each compiler that the experiment's builds use. */
void toolchain_describe(struct workspace *workspace, const struct experiment *experiment,
                        json_t *description);

#endif
