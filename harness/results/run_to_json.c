#include "harness/results/json_text.h"
#include "harness/results/run_json.h"

static json_t *metric_to_json(const struct run_metric *metric)
{
    return json_pack("{s:s, s:s, s:s, s:s}", "name", metric->name, "key", metric->key, "unit",
                     metric->unit, "basis", metric->basis);
}

static json_t *row_to_json(const struct run_row *row)
{
    json_t *object = json_object();
    json_set_text(object, "app", row->app);
    json_set_text(object, "input", row->input);
    json_set_text(object, "variant", row->variant);
    json_set_text(object, "baseline", row->baseline);
    if (row->noise_floor)
        json_object_set_new(object, "noise_floor", json_true());
    if (row->tied)
        json_object_set_new(object, "tied", json_true());
    if (row->also_against)
        json_object_set(object, "also_against", row->also_against);
    json_object_set_new(object, "rounds", json_integer(row->rounds));
    json_set_text(object, "status", result_status_name(row->status));
    json_set_text(object, "reason", row->reason);
    json_set_text(object, "basis", row->basis);
    json_set_text(object, "binary_hash", row->binary_hash);
    if (row->functions)
        json_object_set(object, "functions", row->functions);
    if (row->simulation)
        json_object_set(object, "simulation", row->simulation);
    if (row->analyses)
        json_object_set(object, "analyses", row->analyses);
    if (row->build)
        json_object_set(object, "build", row->build);
    if (row->approximation)
        json_object_set(object, "approximation", row->approximation);
    return object;
}

json_t *run_to_json(const struct run *run)
{
    json_t *document = json_pack("{s:s, s:i}", "format", RUN_FORMAT, "version", RUN_FORMAT_VERSION);
    json_set_text(document, "name", run->name);
    json_set_text(document, "started", run->started);
    json_set_text(document, "commit", run->commit);
    json_object_set_new(document, "seed", json_integer(run->seed));
    json_object_set_new(document, "finished", json_boolean(run->finished));
    json_object_set_new(document, "smoke", json_boolean(run->smoke));
    json_set_text(document, "emulator", run->emulator);
    json_object_set(document, "machine", run->machine);
    json_object_set(document, "toolchain", run->toolchain);
    json_object_set(document, "meters", run->meters);
    json_object_set(document, "experiment", run->experiment);
    json_object_set(document, "apps", run->apps);
    json_object_set(document, "notes", run->notes);

    json_t *metrics = json_array();
    for (size_t i = 0; i < run->metric_count; i++)
        json_array_append_new(metrics, metric_to_json(&run->metrics[i]));
    json_object_set_new(document, "metrics", metrics);

    json_t *rows = json_array();
    for (size_t i = 0; i < run->row_count; i++)
        json_array_append_new(rows, row_to_json(run->rows[i]));
    json_object_set_new(document, "rows", rows);
    return document;
}
