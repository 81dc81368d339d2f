/* The result of a comparison, and the three ways to write it. */
#ifndef HARNESS_COMPARE_FINDING_H
#define HARNESS_COMPARE_FINDING_H

#include "harness/compare/change.h"

#include <stdio.h>

struct finding {
    int status;             /* 0, 1 or 2 */
    const char *conclusion; /* one sentence */
    const char *obstacle;   /* why the runs as a whole cannot pass, or NULL */
    struct words remarks;
    struct changes changes;
};

void finding_print(FILE *file, const struct finding *finding);
void finding_write_markdown(FILE *file, const struct finding *finding);
void finding_write_junit(FILE *file, const struct finding *finding);

#endif
