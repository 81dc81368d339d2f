/* Joins the run folders of `run --shard I/N` into ordinary ones (docs/long-runs.md). */
#ifndef HARNESS_PUBLISH_SHARDS_H
#define HARNESS_PUBLISH_SHARDS_H

#include "harness/base/pool.h"
#include "harness/publish/publish.h"

enum {
    MAX_SHARDS = 10000
};

/*
 * Replaces the shards among `sources` by one merged run for each label or, without labels, for each
 * kind of machine. It is written to `out` if it is all that remains, else to out/merged-N.
 * A shard that is missing is named in a warning and a note; one that is foreign or given twice is
 * an error.
 */
bool shards_merge(struct pool *pool, struct publish_source *sources, size_t *count, const char *out,
                  struct error *error);

#endif
