/* Hits and shares of the time, from runs that count. */
#ifndef HARNESS_TRY_COSTS_H
#define HARNESS_TRY_COSTS_H

#include "harness/try/findings.h"
#include "harness/try/runner.h"

/* `path` holds the counts of a memoized run; the calls are already in the findings. */
void try_read_hits(struct try_runner *runner, const char *path, struct try_findings *findings);

/* Two untimed runs: one times calls, and one samples the plain program (docs/model.md). */
void try_find_shares(struct try_runner *runner, struct words memoized, double plain_cpu_ns,
                     struct try_findings *findings);

/* All the figures and a modelled ratio, from one memoized run with MEMO_PROFILE. */
void try_model(struct try_runner *runner, json_t *profile, const struct try_run *run,
               struct try_findings *findings);

#endif
