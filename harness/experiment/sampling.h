/* What the model needs of a run in which nothing is memoized (docs/model.md). */
#ifndef HARNESS_EXPERIMENT_SAMPLING_H
#define HARNESS_EXPERIMENT_SAMPLING_H

#include "harness/experiment/trial.h"

/*
 * A new object: for each function of the counted trial that could be sampled, the share of the
 * program's time that one call takes. It takes up to two untimed runs.
 */
json_t *sampling_find_shares(struct workspace *workspace, struct trial *trial);

/* A new object, or NULL: the sampler's line for the process with the most CPU time. The others are
 * shells and the like, or do the same work. */
json_t *sampling_read_busiest(struct pool *pool, const char *path);

#endif
