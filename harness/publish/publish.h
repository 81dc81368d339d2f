/* From run folders to what a person reads: the terminal's table, summary.csv and report.html. */
#ifndef HARNESS_PUBLISH_PUBLISH_H
#define HARNESS_PUBLISH_PUBLISH_H

#include "harness/base/error.h"

#include <stddef.h>

struct publish_source {
    const char *label; /* NULL for a single folder without one */
    const char *folder;
};

/* Rows of the summary, not counting their further metrics or their extra comparisons. */
struct publish_totals {
    size_t compared, wrong, failed, skipped;
};

/*
 * Reads `folder`, prints its table on standard output, and writes summary.csv and report.html
 * into it. A machine that cannot draw gets a message on standard error, and that is no failure.
 * `totals` may be NULL.
 */
bool publish_run(const char *folder, struct publish_totals *totals, struct error *error);

/* The same for several folders side by side. Only `out` is written to; if NULL, nothing is. */
bool publish_runs(const struct publish_source *sources, size_t count, const char *out,
                  struct publish_totals *totals, struct error *error);

#endif
