#include "harness/results/approximation.h"
#include "harness/results/fields.h"
#include "harness/results/json_text.h"
#include "harness/results/run_json.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_METRICS = 1024
};

static const struct field run_fields[] = {
    {"name", FIELD_TEXT, false},         {"started", FIELD_TEXT, false},
    {"commit", FIELD_TEXT, false},       {"seed", FIELD_INTEGER, true},
    {"finished", FIELD_BOOLEAN, true},   {"smoke", FIELD_BOOLEAN, false},
    {"emulator", FIELD_TEXT, false},     {"machine", FIELD_OBJECT, false},
    {"toolchain", FIELD_OBJECT, false},  {"meters", FIELD_OBJECT, false},
    {"experiment", FIELD_OBJECT, false}, {"apps", FIELD_OBJECT, false},
    {"notes", FIELD_LIST, false},        {"metrics", FIELD_LIST, true},
    {"rows", FIELD_LIST, true},          {0},
};
static const struct field app_fields[] = {{"about", FIELD_TEXT, false}, {0}};
static const struct field note_fields[] = {{"subject", FIELD_TEXT, true},
                                           {"reason", FIELD_TEXT, true},
                                           {"remedy", FIELD_TEXT, false},
                                           {0}};
static const struct field metric_fields[] = {
    {"name", FIELD_TEXT, true},
    {"key", FIELD_TEXT, true},
    {"unit", FIELD_TEXT, true},
    {"basis", FIELD_TEXT, true},
    {0},
};
static const struct field row_fields[] = {
    {"app", FIELD_TEXT, true},
    {"input", FIELD_TEXT, true},
    {"variant", FIELD_TEXT, true},
    {"baseline", FIELD_TEXT, false},
    {"noise_floor", FIELD_BOOLEAN, false},
    {"tied", FIELD_BOOLEAN, false},
    {"also_against", FIELD_TEXT_LIST, false},
    {"rounds", FIELD_ROUND, true},
    {"status", FIELD_TEXT, true},
    {"reason", FIELD_TEXT, false},
    {"basis", FIELD_TEXT, false},
    {"binary_hash", FIELD_TEXT, false},
    {"functions", FIELD_OBJECT, false},
    {"simulation", FIELD_OBJECT, false},
    {"analyses", FIELD_OBJECT, false},
    {"build", FIELD_OBJECT, false},
    {"approximation", FIELD_OBJECT, false},
    {0},
};
static const struct field build_fields[] = {
    {"variant", FIELD_TEXT, true},
    {METRIC_KEY_CODE_SIZE, FIELD_COUNT, false},
    {METRIC_KEY_COMPILE_TIME, FIELD_COUNT, false},
    {0},
};
static const struct field function_fields[] = {
    {"calls", FIELD_COUNT, true}, {"hits", FIELD_COUNT, true}, {0}};

static bool check_version(const json_t *document, struct json_fault *fault)
{
    const char *format = field_text(document, "format");
    if (!format || strcmp(format, RUN_FORMAT) != 0)
        return fail_at_key(fault, document, "format",
                           "not the description of a run: 'format' is not \"" RUN_FORMAT "\"");
    json_int_t version = json_integer_value(json_object_get(document, "version"));
    if (version < 1)
        return fail_at_key(fault, document, "version", "'version' must be a whole number from 1");
    if (version > RUN_FORMAT_VERSION)
        return fail_at_key(
            fault, document, "version",
            "this run has format version %lld, and this memobench reads up to version %d; "
            "use a newer memobench",
            (long long)version, RUN_FORMAT_VERSION);
    return true;
}

static bool check_basis(const json_t *object, struct json_fault *fault)
{
    static const char *const known[] = {"measured", "simulated", "modelled", "published"};
    const char *basis = field_text(object, "basis");
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (strcmp(basis, known[i]) == 0)
            return true;
    return fail_at_key(fault, object, "basis",
                       "unknown basis '%s' (measured, simulated, modelled or published)", basis);
}

/* Checks each value of object[key], which is itself an object. */
static bool check_members(json_t *object, const char *key, const struct field *table,
                          struct json_fault *fault)
{
    const char *name;
    json_t *members = json_object_get(object, key), *member;
    json_object_foreach(members, name, member)
    {
        if (!fields_check(member, table, fault))
            return fail_at_key(fault, members, name, "%s.%s: %s", key, name, fault->error.message);
    }
    return true;
}

/* Shares object[key], if it is there. */
static void take(json_t **field, const json_t *object, const char *key)
{
    json_t *value = json_object_get(object, key);
    if (value && !json_is_null(value)) {
        json_decref(*field);
        *field = json_incref(value);
    }
}

static bool read_note(struct run *run, json_t *note, struct json_fault *fault)
{
    if (!fields_check(note, note_fields, fault))
        return false;
    json_array_append(run->notes, note);
    return true;
}

static bool read_metric(struct run *run, json_t *metric, struct json_fault *fault)
{
    if (!fields_check(metric, metric_fields, fault))
        return false;
    const char *name = field_text(metric, "name"), *key = field_text(metric, "key");
    const char *basis = field_text(metric, "basis");
    for (size_t i = 0; i < run->metric_count; i++) {
        const struct run_metric *other = &run->metrics[i];
        if ((strcmp(other->name, name) == 0) != (strcmp(other->key, key) == 0))
            return fail(&fault->error, "'%s' (%s) clashes with '%s' (%s)", name, key, other->name,
                        other->key);
    }
    run_add_metric(run, name, key, field_text(metric, "unit"), basis);
    if (run->metric_count > MAX_METRICS)
        return fail(&fault->error, "more than %d metrics", MAX_METRICS);
    return check_basis(metric, fault);
}

static bool read_row(struct run *run, json_t *object, struct json_fault *fault)
{
    if (!fields_check(object, row_fields, fault) ||
        !check_members(object, "functions", function_fields, fault))
        return false;
    struct run_row *row =
        run_add_row(run, field_text(object, "app"), field_text(object, "input"),
                    field_text(object, "variant"), field_text(object, "baseline"));
    if (!row)
        return fail(&fault->error, "an earlier row has the same app, input and variant");
    row->noise_floor = json_is_true(json_object_get(object, "noise_floor"));
    row->tied = json_is_true(json_object_get(object, "tied"));
    row->rounds = (unsigned)json_integer_value(json_object_get(object, "rounds"));
    row->reason = text_copy(field_text(object, "reason"));
    row->basis = text_copy(field_text(object, "basis"));
    row->binary_hash = text_copy(field_text(object, "binary_hash"));
    take(&row->also_against, object, "also_against");
    take(&row->functions, object, "functions");
    take(&row->simulation, object, "simulation");
    take(&row->analyses, object, "analyses");
    take(&row->build, object, "build");
    take(&row->approximation, object, "approximation");
    if (row->approximation && !approximation_check(row->approximation, fault))
        return fail_within_key(fault, object, "approximation");
    if (row->build && !fields_check(row->build, build_fields, fault))
        return fail_within_key(fault, object, "build");
    const char *status = field_text(object, "status");
    if (!result_status_from_name(status, &row->status))
        return fail_at_key(fault, object, "status",
                           "unknown status '%s' (ok, skipped, failed or wrong)", status);
    return !row->basis || check_basis(object, fault);
}

static bool read_list(struct run *run, json_t *document, const char *key,
                      bool (*read_item)(struct run *, json_t *, struct json_fault *),
                      struct json_fault *fault)
{
    json_t *list = json_object_get(document, key);
    for (size_t i = 0; i < json_array_size(list); i++)
        if (!read_item(run, json_array_get(list, i), fault))
            return fail_within_item(fault, document, key, i);
    return true;
}

/* A row that never ran may name a baseline that was never planned. */
static bool check_baselines(const struct run *run, const json_t *rows, struct json_fault *fault)
{
    for (size_t i = 0; i < run->row_count; i++) {
        const struct run_row *row = run->rows[i];
        if (!row->baseline || row->status != RESULT_OK)
            continue;
        const struct run_row *baseline = run_find_row(run, row->app, row->input, row->baseline);
        if (!baseline || baseline == row)
            return fail_at_key(fault, json_array_get(rows, i), "baseline",
                               "rows[%zu]: the baseline '%s' is no other row of %s/%s", i,
                               row->baseline, row->app, row->input);
    }
    return true;
}

struct run *run_from_json(json_t *document, struct json_fault *fault)
{
    if (!check_version(document, fault) || !fields_check(document, run_fields, fault) ||
        !check_members(document, "apps", app_fields, fault))
        return NULL;
    struct run *run = run_new(field_text(document, "name"));
    free(run->started);
    run->started = text_copy(field_text(document, "started"));
    run->commit = text_copy(field_text(document, "commit"));
    run->emulator = text_copy(field_text(document, "emulator"));
    run->seed = json_integer_value(json_object_get(document, "seed"));
    run->finished = json_is_true(json_object_get(document, "finished"));
    run->smoke = json_is_true(json_object_get(document, "smoke"));
    take(&run->machine, document, "machine");
    take(&run->toolchain, document, "toolchain");
    take(&run->meters, document, "meters");
    take(&run->experiment, document, "experiment");
    take(&run->apps, document, "apps");
    if (read_list(run, document, "notes", read_note, fault) &&
        read_list(run, document, "metrics", read_metric, fault) &&
        read_list(run, document, "rows", read_row, fault) &&
        check_baselines(run, json_object_get(document, "rows"), fault))
        return run;
    run_free(run);
    return NULL;
}
