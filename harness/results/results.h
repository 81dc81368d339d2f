/* A run folder, read back and checked. */
#ifndef HARNESS_RESULTS_RESULTS_H
#define HARNESS_RESULTS_RESULTS_H

#include "harness/base/error.h"
#include "harness/results/run.h"

enum {
    MAX_RUN_MIB = 64, /* of run.json */
};

struct stored_value {
    size_t metric; /* in run->metrics */
    double value;
};

struct stored_sample {
    unsigned round;
    size_t line;
    enum result_status status;
    char *reason, *output_digest;
    json_t *flags; /* a list of words, or NULL when nothing disturbed it */
    struct stored_value *values;
    size_t value_count;
};

/* The samples of one row, in order of round. */
struct series {
    struct stored_sample *samples;
    size_t count;
};

struct results {
    struct run *run;
    struct series *series; /* one for each row, by its index */
    size_t torn_line;      /* the last line, if a kill cut it short and it was left out; else 0 */
};

struct results *results_read(const char *folder, struct error *error);
void results_free(struct results *results);

/* NaN if the sample lacks that metric. */
double stored_sample_value(const struct stored_sample *sample, size_t metric);

#endif
