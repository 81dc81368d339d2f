/* The figures and verdicts of one run. Everything that is shown anywhere is computed here. */
#ifndef HARNESS_RESULTS_SUMMARY_H
#define HARNESS_RESULTS_SUMMARY_H

#include "harness/results/approximation.h"
#include "harness/results/results.h"
#include "harness/results/statistics.h"

enum comparison_kind {
    COMPARISON_VARIANT,
    COMPARISON_NOISE_FLOOR,
    COMPARISON_EXTRA,
    COMPARISON_BASELINE, /* listed only when it failed, or has no variant to speak for it */
};

/* A figure that does not exist is NaN. */
struct summary_line {
    const struct run_row *row;
    const struct run_metric *metric;
    enum comparison_kind kind;
    char *variant; /* the row's, or "preload vs preload-direct" */
    const char *baseline, *basis;
    struct estimate ratio;
    size_t pairs, flagged_pairs;
    double baseline_median, variant_median, calls, hits;
    double tolerance;
    struct deviation error; /* of the output, against the row's own baseline */
    enum verdict verdict;
    bool outputs_differ; /* between the sides of an extra comparison; the reason says so */
    char *reason;        /* why there is no ratio or no verdict */
};

/* The time speedups of one app and variant, over its inputs. */
struct summary_mean {
    const struct summary_line *first;
    double ratio; /* geometric; NaN if any input was wrong or failed */
    size_t inputs_measured, inputs;
};

/* It points into the results, which must outlive it. */
struct summary {
    const struct run *run;
    const char *label; /* NULL, or the folder's name beside others */
    struct summary_line *lines;
    size_t line_count;
    struct summary_mean *means;
    size_t mean_count;
    size_t sample_count, flagged_samples;
    json_t *flag_counts; /* the samples that have each flag: {"throttled": 3} */
};

struct summary *summary_new(const struct results *results);
void summary_free(struct summary *summary);

/* Each comparison has exactly one such line. */
bool summary_line_is_time(const struct summary_line *line);

const char *comparison_kind_name(enum comparison_kind kind);

#endif
