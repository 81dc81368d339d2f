/* The predicted speedups of one run beside the measured ones (docs/model.md). */
#ifndef HARNESS_MODEL_PREDICTIONS_H
#define HARNESS_MODEL_PREDICTIONS_H

#include "harness/results/summary.h"

#include <stdio.h>

#define PREDICTIONS_FILE "predictions.csv"

/* Between these a measured speedup says too little to judge the model by. */
#define UNJUDGED_FROM 0.95
#define UNJUDGED_TO 1.10

/* A figure that does not exist is NaN. */
struct prediction {
    const struct summary_line *line;
    double speedup, ceiling;
    double error; /* predicted / measured - 1 */
    bool judged;
    char *reason; /* why there is no speedup */
};

/* It points into the summary, which must outlive it. */
struct predictions {
    const struct summary *summary;
    char *reason; /* why the whole run has none */
    struct prediction *rows;
    size_t count;
    size_t judged;
    double median_error, worst_error; /* of the judged rows, without sign */
};

/* With the calibration in the run's folder. */
struct predictions *predictions_of_folder(const struct summary *summary, const char *folder);
void predictions_free(struct predictions *predictions);

void predictions_print(FILE *file, const struct predictions *predictions);
void predictions_csv_write_header(FILE *file);
void predictions_csv_write_lines(FILE *file, const struct predictions *predictions);
json_t *predictions_to_json(const struct predictions *predictions);

#endif
