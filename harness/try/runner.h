/* Runs the user's command again and again: the same input each time, and within one budget. */
#ifndef HARNESS_TRY_RUNNER_H
#define HARNESS_TRY_RUNNER_H

#include "harness/experiment/app.h"
#include "harness/experiment/child.h"

struct try_runner {
    struct pool pool;
    struct words command;
    struct app app; /* its prepare, outputs and ignore */
    int64_t budget_ns, deadline_ns;
    const char *program, *scratch, *stream_paths[3];
    int scratch_lock;
    struct words environment; /* the user's, less our own libraries */
    bool was_memoized;        /* LD_PRELOAD held one of those */
    struct error error;
    bool failed; /* `error` says why */
};

struct try_run {
    struct outcome outcome;
    int64_t wall_ns;
    uint64_t digest;
    bool has_output;
    const char *missing_output;
};

bool try_runner_open(struct try_runner *runner);
void try_runner_close(struct try_runner *runner);

int64_t try_left_ns(const struct try_runner *runner);
const char *try_scratch_path(struct try_runner *runner, const char *name);

/* The user's environment, with a library of ours at the end of LD_PRELOAD. */
struct words try_preloading(struct try_runner *runner, const char *relative_path);
struct words try_preloading_too(struct try_runner *runner, struct words environment,
                                const char *relative_path);

struct words try_setting(struct try_runner *runner, struct words environment, const char *name,
                         const char *value);

/* False if the command did not reach its own end: out of time, interrupted, or runner->failed. */
bool try_run(struct try_runner *runner, struct words environment, int64_t most_ns,
             struct try_run *run);

/* The start of the last run's standard error. */
const char *try_last_errors(struct try_runner *runner);

#endif
