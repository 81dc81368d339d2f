#include "harness/results/calibration.h"

#include "harness/base/files.h"
#include "harness/results/json_fault.h"
#include "harness/results/json_file.h"
#include "harness/results/output_file.h"

#include <errno.h>
#include <math.h>
#include <string.h>

enum {
    FORMAT_VERSION = 1,
    MAX_MIB = 4, /* a full calibration takes about 250 KB */
};
#define MAX_FIGURE 1e12 /* so that no product of figures overflows */

enum kind {
    TEXT,
    POSITIVE,
    NOT_NEGATIVE,
    NUMBER, /* an overhead, which noise can take below zero */
    SHARE,
    SHARE_OR_NEVER,
    LIST,
};

static const char *const kind_names[] = {
    [TEXT] = "a string",
    [POSITIVE] = "a number above 0, up to 1e12",
    [NOT_NEGATIVE] = "a number from 0 to 1e12",
    [NUMBER] = "a number from -1e12 to 1e12",
    [SHARE] = "a number from 0 to 1",
    [SHARE_OR_NEVER] = "a number from 0 to 1, or null",
    [LIST] = "a list",
};

/* Keys that a table lacks pass: a later release may have added them. */
struct key {
    const char *name; /* NULL ends a table */
    enum kind kind;
    const struct key *items; /* of a list */
};

// clang-format off
#define KEY(name, kind) {#name, kind, NULL}
#define LIST_OF(name, ...) {#name, LIST, (const struct key[]){__VA_ARGS__, {0}}}
#define SUBJECT KEY(mechanism, TEXT), KEY(strategy, TEXT)
#define COST(kind) KEY(throughput_ns, kind), KEY(latency_ns, kind)
#define POINT KEY(hit_rate, SHARE), KEY(speedup, POSITIVE), KEY(predicted_speedup, NUMBER)
#define BREAK_EVEN \
    KEY(function, TEXT), SUBJECT, KEY(function_ns, POSITIVE), KEY(hit_ns, POSITIVE), \
    KEY(miss_overhead_ns, NUMBER), KEY(mispredict_ns, NOT_NEGATIVE), \
    KEY(equation2, SHARE_OR_NEVER), KEY(predicted, SHARE_OR_NEVER)

static const struct key document_keys[] = {
    KEY(basis, TEXT), KEY(mode, TEXT), KEY(elapsed_seconds, NOT_NEGATIVE),
    KEY(empty_call_ns, POSITIVE), KEY(mispredict_ns, NOT_NEGATIVE), KEY(cycle_ns, POSITIVE),
    KEY(page_fault_ns, POSITIVE),
    LIST_OF(functions, KEY(name, TEXT), COST(POSITIVE)),
    LIST_OF(hits, SUBJECT, KEY(order, TEXT), KEY(entries, POSITIVE), COST(POSITIVE),
            KEY(hit_share, SHARE)),
    LIST_OF(misses, SUBJECT, KEY(entries, POSITIVE), COST(NUMBER)),
    LIST_OF(bypasses, SUBJECT, COST(NUMBER)),
    LIST_OF(break_even, BREAK_EVEN),
    LIST_OF(hit_rate_curves, BREAK_EVEN, KEY(measured, SHARE_OR_NEVER), LIST_OF(points, POINT)),
    LIST_OF(working_set_curves, KEY(function, TEXT), SUBJECT, KEY(order, TEXT),
            LIST_OF(points, KEY(arguments, POSITIVE), POINT)),
    LIST_OF(table_size_curves, KEY(function, TEXT), SUBJECT, KEY(order, TEXT),
            KEY(arguments, POSITIVE), LIST_OF(points, KEY(entries, POSITIVE), POINT)),
    LIST_OF(not_measured, KEY(what, TEXT), KEY(reason, TEXT)),
    {0},
};
// clang-format on

static bool is_of_kind(const json_t *value, enum kind kind)
{
    double number = json_number_value(value);
    bool is_number = json_is_number(value) && fabs(number) <= MAX_FIGURE;
    bool is_share = is_number && number >= 0 && number <= 1;
    switch (kind) {
    case TEXT:
        return json_is_string(value);
    case POSITIVE:
        return is_number && number > 0;
    case NOT_NEGATIVE:
        return is_number && number >= 0;
    case NUMBER:
        return is_number;
    case SHARE:
        return is_share;
    case SHARE_OR_NEVER:
        return is_share || json_is_null(value);
    case LIST:
        return json_is_array(value);
    }
    return false;
}

static bool check(const json_t *object, const struct key *table, struct json_fault *fault)
{
    if (!json_is_object(object))
        return fail(&fault->error, "expected an object");
    for (const struct key *key = table; key->name; key++) {
        const json_t *value = json_object_get(object, key->name);
        if (!value)
            return fail(&fault->error, "'%s' is missing", key->name);
        if (!is_of_kind(value, key->kind))
            return fail_at_key(fault, object, key->name, "'%s' must be %s", key->name,
                               kind_names[key->kind]);
        for (size_t i = 0; i < json_array_size(value); i++)
            if (!check(json_array_get(value, i), key->items, fault))
                return fail_within_item(fault, object, key->name, i);
    }
    return true;
}

static bool check_document(const json_t *document, struct json_fault *fault)
{
    const json_t *version = json_object_get(document, "version");
    if (!json_is_integer(version))
        return fail_at_key(fault, document, "version",
                           "expected an object whose 'version' is a whole number");
    if (json_integer_value(version) != FORMAT_VERSION)
        return fail_at_key(fault, document, "version",
                           "it has version %lld, and this memobench reads version %d",
                           json_integer_value(version), FORMAT_VERSION);
    return check(document, document_keys, fault);
}

json_t *calibration_read(const char *path, struct error *error)
{
    json_t *document = json_file_read(path, MAX_MIB, error);
    struct json_fault fault = {0};
    if (!document || check_document(document, &fault))
        return document;
    json_fault_explain(&fault, document, path, error);
    json_decref(document);
    return NULL;
}

static bool copy_file(const char *path, const char *out, const char *name, struct error *error)
{
    FILE *from = json_file_open(path, MAX_MIB, error);
    if (!from)
        return false;
    struct output_file to;
    bool ok = output_file_open(&to, out, name, error);
    if (ok) {
        for (int byte; (byte = getc(from)) != EOF;)
            putc(byte, to.stream);
        ok = output_file_commit(&to, error) &&
             (!ferror(from) || fail(error, "cannot read %s: %s", path, strerror(errno)));
    }
    fclose(from);
    return ok;
}

bool calibration_copy(const char *folder, const char *out, const char *name, struct error *error)
{
    struct pool pool = {0};
    const char *path = path_join(&pool, folder, CALIBRATION_FILE);
    bool ok = !path_exists(path) || copy_file(path, out, name, error);
    pool_free(&pool);
    return ok;
}
