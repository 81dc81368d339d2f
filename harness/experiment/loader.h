/* LD_PRELOAD: spelling it so that the loader understands, and proving that it worked. */
#ifndef HARNESS_EXPERIMENT_LOADER_H
#define HARNESS_EXPERIMENT_LOADER_H

#include "harness/experiment/workspace.h"

/* Appends the libraries of `list` to the environment's LD_PRELOAD, and gives their names as the
 * loader will see them. Variables are expanded; relative paths start in `folder`. */
bool loader_add_libraries(struct workspace *workspace, const char *list, const char *folder,
                          struct words *environment, struct words *libraries, struct error *error);

/* Makes the loader of each process write what it does into `trace_folder`. */
void loader_trace(struct pool *pool, struct words *environment, const char *trace_folder);

/* Fails unless some traced process initialised each library. */
bool loader_check_trace(const char *trace_folder, struct words libraries, struct error *error);

/* True for an ELF program that names no loader, and so ignores LD_PRELOAD. */
bool loader_is_bypassed(const char *program);

#endif
