#include "harness/results/run.h"

#include "harness/base/alloc.h"
#include "harness/results/json_text.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

static const char *const status_names[] = {
    [RESULT_OK] = "ok",
    [RESULT_SKIPPED] = "skipped",
    [RESULT_FAILED] = "failed",
    [RESULT_WRONG] = "wrong",
};

const char *result_status_name(enum result_status status)
{
    return status_names[status];
}

bool result_status_from_name(const char *name, enum result_status *status)
{
    for (size_t i = 0; i < sizeof status_names / sizeof *status_names; i++) {
        if (strcmp(name, status_names[i]) == 0) {
            *status = (enum result_status)i;
            return true;
        }
    }
    return false;
}

static char *now_in_utc(void)
{
    char text[32];
    struct tm parts;
    time_t now = time(NULL);
    if (!gmtime_r(&now, &parts) || !strftime(text, sizeof text, "%Y-%m-%dT%H:%M:%SZ", &parts))
        return NULL;
    return text_copy(text);
}

static struct run_metric metric_new(const char *name, const char *key, const char *unit,
                                    const char *basis)
{
    return (struct run_metric){text_copy(name), text_copy(key), text_copy(unit), text_copy(basis)};
}

static void append_metric(struct run *run, struct run_metric metric)
{
    run->metrics = alloc_one_more(run->metrics, run->metric_count, sizeof metric);
    run->metrics[run->metric_count++] = metric;
}

struct run *run_new(const char *name)
{
    struct run *run = alloc_zeroed(1, sizeof *run);
    run->name = text_copy(name);
    run->started = now_in_utc();
    run->machine = json_object();
    run->toolchain = json_object();
    run->meters = json_object();
    run->experiment = json_object();
    run->apps = json_object();
    run->notes = json_array();
    run->row_index = json_object();
    append_metric(run, metric_new("time", METRIC_KEY_TIME, "ns", "measured"));
    append_metric(run, metric_new("cpu-time", METRIC_KEY_CPU_TIME, "ns", "measured"));
    append_metric(run, metric_new("peak-memory", METRIC_KEY_PEAK_MEMORY, "bytes", "measured"));
    return run;
}

static void free_metric(struct run_metric *metric)
{
    free(metric->name);
    free(metric->key);
    free(metric->unit);
    free(metric->basis);
}

static void free_row(struct run_row *row)
{
    free(row->app);
    free(row->input);
    free(row->variant);
    free(row->baseline);
    free(row->reason);
    free(row->basis);
    free(row->binary_hash);
    json_decref(row->also_against);
    json_decref(row->functions);
    json_decref(row->simulation);
    json_decref(row->analyses);
    json_decref(row->build);
    json_decref(row->approximation);
    free(row);
}

void run_free(struct run *run)
{
    if (!run)
        return;
    for (size_t i = 0; i < run->row_count; i++)
        free_row(run->rows[i]);
    for (size_t i = 0; i < run->metric_count; i++)
        free_metric(&run->metrics[i]);
    free(run->rows);
    free(run->metrics);
    free(run->name);
    free(run->started);
    free(run->commit);
    free(run->emulator);
    json_decref(run->machine);
    json_decref(run->toolchain);
    json_decref(run->meters);
    json_decref(run->experiment);
    json_decref(run->apps);
    json_decref(run->notes);
    json_decref(run->row_index);
    free(run);
}

void run_add_metric(struct run *run, const char *name, const char *key, const char *unit,
                    const char *basis)
{
    struct run_metric metric = metric_new(name, key, unit, basis);
    for (size_t i = 0; i < run->metric_count; i++) {
        if (strcmp(run->metrics[i].key, metric.key) == 0) {
            free_metric(&run->metrics[i]);
            run->metrics[i] = metric;
            return;
        }
    }
    append_metric(run, metric);
}

void run_add_note(struct run *run, const char *subject, const char *reason, const char *remedy)
{
    json_t *note = json_object();
    json_set_text(note, "subject", subject);
    json_set_text(note, "reason", reason);
    json_set_text(note, "remedy", remedy);
    json_array_append_new(run->notes, note);
}

void run_describe_app(struct run *run, const char *app, const char *about)
{
    char *name = text_copy(app);
    json_t *description = json_object();
    json_set_text(description, "about", about);
    json_object_set_new(run->apps, name, description);
    free(name);
}

/* 0xff is in no UTF-8 text, so the three names cannot run into one another. */
static char *row_key(const char *app, const char *input, const char *variant)
{
    char *names[] = {text_copy(app), text_copy(input), text_copy(variant)};
    char *key = alloc_printf("%s\xff%s\xff%s", names[0], names[1], names[2]);
    for (size_t i = 0; i < 3; i++)
        free(names[i]);
    return key;
}

struct run_row *run_find_row(const struct run *run, const char *app, const char *input,
                             const char *variant)
{
    char *key = row_key(app, input, variant);
    json_t *index = json_object_get(run->row_index, key);
    free(key);
    return index ? run->rows[json_integer_value(index)] : NULL;
}

struct run_row *run_add_row(struct run *run, const char *app, const char *input,
                            const char *variant, const char *baseline)
{
    if (run_find_row(run, app, input, variant))
        return NULL;
    struct run_row *row = alloc_zeroed(1, sizeof *row);
    row->index = run->row_count;
    row->app = text_copy(app);
    row->input = text_copy(input);
    row->variant = text_copy(variant);
    row->baseline = text_copy(baseline);
    run->rows = alloc_one_more(run->rows, run->row_count, sizeof(struct run_row *));
    run->rows[run->row_count++] = row;

    char *key = row_key(app, input, variant);
    json_object_set_new_nocheck(run->row_index, key, json_integer((json_int_t)row->index));
    free(key);
    return row;
}

void run_row_set_status(struct run_row *row, enum result_status status, const char *reason)
{
    char *copy = text_copy(reason); /* it may be the row's own */
    free(row->reason);
    row->reason = copy;
    row->status = status;
}

void run_row_compare_with(struct run_row *row, const char *other_variant)
{
    if (!row->also_against)
        row->also_against = json_array();
    json_array_append_new(row->also_against, json_text(other_variant));
}

void run_row_describe_build(struct run_row *row, const char *variant, int64_t compile_ns,
                            uint64_t code_bytes)
{
    json_decref(row->build);
    row->build = json_object();
    json_set_text(row->build, "variant", variant);
    if (code_bytes > 0 && code_bytes <= INT64_MAX)
        json_object_set_new(row->build, METRIC_KEY_CODE_SIZE, json_integer((json_int_t)code_bytes));
    if (compile_ns > 0)
        json_object_set_new(row->build, METRIC_KEY_COMPILE_TIME, json_integer(compile_ns));
}
