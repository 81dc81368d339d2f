/*
 * What run.json says: the machine, the experiment and the planned rows (docs/formats.md).
 * A run owns every string and JSON value in it. Functions copy the strings they are given;
 * a field that is set directly takes a string from alloc_printf, or NULL for "none".
 */
#ifndef HARNESS_RESULTS_RUN_H
#define HARNESS_RESULTS_RUN_H

#include <jansson.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Of a row or of one sample. A sample is never skipped. */
enum result_status {
    RESULT_OK,
    RESULT_SKIPPED,
    RESULT_FAILED,
    RESULT_WRONG,
};

/* Begins a binary_hash that may miss some of the code, as that of a script does. */
#define PARTIAL_HASH_PREFIX "partial-"

/* One variant on one input of one app. A baseline is a row too. */
struct run_row {
    size_t index; /* in run->rows */
    char *app, *input, *variant;
    char *baseline;            /* a variant of the same app and input; NULL for a baseline itself */
    bool noise_floor;          /* the A/A row: a second copy of its baseline */
    bool tied;                 /* a baseline in the same family as the row before it */
    json_t *also_against;      /* names of further variants to compare with: run_row_compare_with */
    unsigned rounds;           /* as planned */
    enum result_status status; /* what is known outside the samples: run_row_set_status */
    char *reason;
    char *basis;        /* replaces the basis of every metric, as for a modelled variant */
    char *binary_hash;  /* of the program, its libraries and the variant's settings */
    json_t *functions;  /* {"j0": {"calls": 9, "hits": 7, ...}}, or NULL when nothing was counted */
    json_t *simulation; /* the input of simulated figures: {"size", "hit_rate", "timed_hit_rate"} */
    json_t *analyses;   /* what each analysis of this input printed, by name; or NULL */
    json_t *build;      /* run_row_describe_build; NULL for a program that was built already */
    json_t *approximation; /* approximation.h; NULL where the output must equal the baseline's */
};

/* Less is better for every metric. */
struct run_metric {
    char *name;  /* in the summary: "time" */
    char *key;   /* in a sample: "wall_ns" */
    char *unit;  /* "ns" */
    char *basis; /* "measured", "simulated", "modelled" or "published" */
};

struct run {
    char *name;
    char *started; /* ISO 8601, UTC; set by run_new */
    char *commit;
    long long seed;
    bool finished;  /* false until the last round has ended */
    bool smoke;     /* no verdicts */
    char *emulator; /* what the apps ran under; then there are no ratios either */
    /* Empty objects at first. The report lists every key of machine and toolchain, and takes
     * machine's "cpu" for its heading. */
    json_t *machine, *toolchain, *experiment;
    json_t *meters; /* for each subject ("energy"), a text on its source; empty at first */
    json_t *apps;   /* run_describe_app */
    json_t *notes;  /* run_add_note */
    struct run_metric *metrics;
    size_t metric_count;
    struct run_row **rows;
    size_t row_count;
    json_t *row_index; /* private */
};

/* The keys of the metrics that run_new declares. */
#define METRIC_KEY_TIME "wall_ns"
#define METRIC_KEY_CPU_TIME "cpu_ns"
#define METRIC_KEY_PEAK_MEMORY "peak_memory_bytes"

/* The keys of the figures in a row's `build`. */
#define METRIC_KEY_CODE_SIZE "code_bytes"
#define METRIC_KEY_COMPILE_TIME "compile_ns"

struct run *run_new(const char *name);
void run_free(struct run *run);

/* Declares a metric. One that has this key already is replaced. */
void run_add_metric(struct run *run, const char *name, const char *key, const char *unit,
                    const char *basis);

/* Says that `subject` ("energy") was not available. `remedy` may be NULL. */
void run_add_note(struct run *run, const char *subject, const char *reason, const char *remedy);

/* The report shows `about` under the app's name. */
void run_describe_app(struct run *run, const char *app, const char *about);

/* The row lives as long as the run. Returns NULL if the run has that row already. */
struct run_row *run_add_row(struct run *run, const char *app, const char *input,
                            const char *variant, const char *baseline);
struct run_row *run_find_row(const struct run *run, const char *app, const char *input,
                             const char *variant);

void run_row_set_status(struct run_row *row, enum result_status status, const char *reason);

/* Adds "VARIANT vs OTHER" to the summary, if OTHER is a row of the same app and input. */
void run_row_compare_with(struct run_row *row, const char *other_variant);

/* Rows of one app that share a build name the same variant. A zero is a figure that is missing. */
void run_row_describe_build(struct run_row *row, const char *variant, int64_t compile_ns,
                            uint64_t code_bytes);

const char *result_status_name(enum result_status status);
bool result_status_from_name(const char *name, enum result_status *status);

#endif
