#include "harness/results/results.h"

#include "harness/base/alloc.h"
#include "harness/results/fields.h"
#include "harness/results/json_file.h"
#include "harness/results/json_lines.h"
#include "harness/results/json_text.h"
#include "harness/results/run_json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_SAMPLES_MIB = 4096
};

static const struct field sample_fields[] = {
    {"app", FIELD_TEXT, true},
    {"input", FIELD_TEXT, true},
    {"variant", FIELD_TEXT, true},
    {"round", FIELD_ROUND, true},
    {"status", FIELD_TEXT, true},
    {"reason", FIELD_TEXT, false},
    {"output_digest", FIELD_TEXT, false},
    {"metrics", FIELD_OBJECT, false},
    {"flags", FIELD_TEXT_LIST, false},
    {0},
};

static struct run *read_run(const char *path, struct error *error)
{
    json_t *document = json_file_read(path, MAX_RUN_MIB, error);
    struct json_fault fault = {0};
    struct run *run = document ? run_from_json(document, &fault) : NULL;
    if (document && !run)
        json_fault_explain(&fault, document, path, error);
    json_decref(document);
    return run;
}

static bool read_values(const struct run *run, json_t *metrics, struct stored_sample *sample,
                        struct error *error)
{
    const char *key;
    json_t *value;
    sample->values = alloc_zeroed(json_object_size(metrics), sizeof *sample->values);
    json_object_foreach(metrics, key, value)
    {
        size_t metric = 0;
        while (metric < run->metric_count && strcmp(run->metrics[metric].key, key) != 0)
            metric++;
        if (metric == run->metric_count)
            return fail(error, "run.json declares no metric with the key '%s'", key);
        if (json_is_null(value))
            continue;
        if (!json_is_number(value) || json_number_value(value) < 0)
            return fail(error, "'%s' must be a number that is not negative", key);
        sample->values[sample->value_count++] =
            (struct stored_value){metric, json_number_value(value)};
    }
    return true;
}

static bool add_sample(struct results *results, json_t *object, size_t line, struct error *error)
{
    struct json_fault fault = {0};
    if (!fields_check(object, sample_fields, &fault))
        return fail(error, "%s", fault.error.message);
    const char *app = field_text(object, "app"), *input = field_text(object, "input");
    const char *variant = field_text(object, "variant"), *status = field_text(object, "status");
    const struct run_row *row = run_find_row(results->run, app, input, variant);
    if (!row)
        return fail(error, "run.json has no row for %s/%s/%s", app, input, variant);

    struct series *series = &results->series[row->index];
    series->samples = alloc_one_more(series->samples, series->count, sizeof *series->samples);
    struct stored_sample *sample = &series->samples[series->count++];
    sample->line = line;
    sample->round = (unsigned)json_integer_value(json_object_get(object, "round"));
    sample->reason = text_copy(field_text(object, "reason"));
    sample->output_digest = text_copy(field_text(object, "output_digest"));
    if (json_array_size(json_object_get(object, "flags")) > 0)
        sample->flags = json_incref(json_object_get(object, "flags"));
    if (!result_status_from_name(status, &sample->status) || sample->status == RESULT_SKIPPED)
        return fail(error, "unknown status '%s' (ok, failed or wrong)", status);
    if (sample->status == RESULT_OK && !sample->output_digest)
        return fail(error, "'output_digest' is missing");
    return read_values(results->run, json_object_get(object, "metrics"), sample, error);
}

static bool read_samples(struct results *results, const char *path, struct error *error)
{
    struct json_lines lines;
    if (!json_lines_open(&lines, path, MAX_SAMPLES_MIB, error))
        return false;
    bool ok = true;
    for (json_t *object; ok && (ok = json_lines_next(&lines, &object, error)) && object;)
        ok = add_sample(results, object, lines.line, error);
    if (lines.torn)
        results->torn_line = lines.line;
    ok = ok || lines.torn || fail(error, "%s:%zu: %s", path, lines.line, error->message);
    json_lines_close(&lines);
    return ok;
}

static int by_round_then_line(const void *left, const void *right)
{
    const struct stored_sample *a = left, *b = right;
    if (a->round != b->round)
        return a->round < b->round ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

static bool order_by_round(struct results *results, const char *path, struct error *error)
{
    for (size_t row = 0; row < results->run->row_count; row++) {
        struct stored_sample *samples = results->series[row].samples;
        size_t count = results->series[row].count;
        if (count > 1)
            qsort(samples, count, sizeof *samples, by_round_then_line);
        for (size_t i = 1; i < count; i++)
            if (samples[i].round == samples[i - 1].round)
                return fail(error, "%s:%zu: line %zu holds round %u of this row already", path,
                            samples[i].line, samples[i - 1].line, samples[i].round);
    }
    return true;
}

struct results *results_read(const char *folder, struct error *error)
{
    char *run_path = alloc_printf("%s/run.json", folder);
    char *samples_path = alloc_printf("%s/samples.jsonl", folder);
    struct results *results = alloc_zeroed(1, sizeof *results);
    results->run = read_run(run_path, error);
    if (results->run)
        results->series = alloc_zeroed(results->run->row_count, sizeof *results->series);
    if (!results->run || !read_samples(results, samples_path, error) ||
        !order_by_round(results, samples_path, error)) {
        results_free(results);
        results = NULL;
    }
    free(run_path);
    free(samples_path);
    return results;
}

void results_free(struct results *results)
{
    if (!results)
        return;
    for (size_t row = 0; results->series && row < results->run->row_count; row++) {
        struct series *series = &results->series[row];
        for (size_t i = 0; i < series->count; i++) {
            free(series->samples[i].reason);
            free(series->samples[i].output_digest);
            free(series->samples[i].values);
            json_decref(series->samples[i].flags);
        }
        free(series->samples);
    }
    free(results->series);
    run_free(results->run);
    free(results);
}

double stored_sample_value(const struct stored_sample *sample, size_t metric)
{
    for (size_t i = 0; i < sample->value_count; i++)
        if (sample->values[i].metric == metric)
            return sample->values[i].value;
    return NAN;
}
