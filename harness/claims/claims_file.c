#include "harness/claims/claims_file.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/files.h"
#include "harness/results/fields.h"
#include "harness/results/json_file.h"
#include "harness/results/output_file.h"

enum {
    MAX_FILE_MIB = 4,
    REAL_DIGITS = 12,
};

/* An object's fields, its numbers, and the objects or lists of objects within it. */
struct shape {
    const char *key; /* in the object around it */
    const struct field *fields;
    const char *const *numbers;
    const struct shape *const *parts;
};

#define FIELDS(...)                                                                                \
    .fields = (const struct field[])                                                               \
    {                                                                                              \
        __VA_ARGS__,                                                                               \
        {                                                                                          \
            0                                                                                      \
        }                                                                                          \
    }
#define NUMBERS(...)                                                                               \
    .numbers = (const char *const[])                                                               \
    {                                                                                              \
        __VA_ARGS__, NULL                                                                          \
    }
#define PARTS(...)                                                                                 \
    .parts = (const struct shape *const[])                                                         \
    {                                                                                              \
        __VA_ARGS__, NULL                                                                          \
    }
#define NEEDED(key, type)                                                                          \
    {                                                                                              \
        key, FIELD_##type, true                                                                    \
    }
#define OPTIONAL(key, type)                                                                        \
    {                                                                                              \
        key, FIELD_##type, false                                                                   \
    }

static const struct shape column_shape = {
    "columns", FIELDS(NEEDED("id", TEXT), NEEDED("heading", TEXT), NEEDED("unit", TEXT))};
static const struct shape row_shape = {
    "rows", FIELDS(NEEDED("id", TEXT), NEEDED("printed", OBJECT), NEEDED("values", OBJECT))};
static const struct shape table_shape = {
    "tables",
    FIELDS(NEEDED("id", TEXT), NEEDED("name", TEXT), NEEDED("title", TEXT), NEEDED("columns", LIST),
           NEEDED("rows", LIST)),
    PARTS(&column_shape, &row_shape),
};
static const struct shape paper_shape = {
    "papers",
    FIELDS(NEEDED("id", TEXT), NEEDED("cite", TEXT), NEEDED("tables", LIST)),
    PARTS(&table_shape),
};
static const struct shape function_shape = {
    "functions",
    FIELDS(NEEDED("function", TEXT)),
    NUMBERS("call_ns", "hit_ns", "miss_overhead_ns"),
};
static const struct shape curve_shape = {
    "curves",
    FIELDS(NEEDED("id", TEXT), NEEDED("label", TEXT), NEEDED("machine", TEXT),
           NEEDED("mechanism", TEXT), NEEDED("source", TEXT), NEEDED("functions", LIST)),
    PARTS(&function_shape),
};
static const struct shape rows_shape = {
    "rows",
    FIELDS(NEEDED("apps", TEXT_LIST), NEEDED("variant", TEXT), NEEDED("metric", TEXT),
           OPTIONAL("over", TEXT), OPTIONAL("input", TEXT), OPTIONAL("mean", TEXT)),
};
static const struct shape calibration_shape = {
    "calibration",
    FIELDS(NEEDED("list", TEXT), NEEDED("value", TEXT), NEEDED("basis", TEXT),
           NEEDED("where", OBJECT), OPTIONAL("over", OBJECT)),
};
static const struct shape analysis_shape = {
    "analysis",
    FIELDS(OPTIONAL("name", TEXT), OPTIONAL("variant", TEXT), NEEDED("app", TEXT),
           NEEDED("value", TEXT), NEEDED("over", TEXT), NEEDED("basis", TEXT),
           OPTIONAL("input", TEXT), OPTIONAL("spread", TEXT)),
};
static const struct shape claim_shape = {
    "claims",
    FIELDS(NEEDED("id", TEXT), NEEDED("claim", TEXT), NEEDED("source", TEXT),
           NEEDED("printed", TEXT), NEEDED("unit", TEXT), NEEDED("published_text", TEXT),
           NEEDED("above", BOOLEAN), OPTIONAL("note", TEXT), OPTIONAL("remedy", TEXT),
           OPTIONAL("not-comparable", TEXT), OPTIONAL("rows", OBJECT),
           OPTIONAL("calibration", OBJECT), OPTIONAL("analysis", OBJECT)),
    NUMBERS("bound", "margin"),
    PARTS(&rows_shape, &calibration_shape, &analysis_shape),
};
static const struct shape document_shape = {
    NULL,
    FIELDS(NEEDED("format", COUNT), NEEDED("papers", LIST), NEEDED("curves", LIST),
           NEEDED("claims", LIST)),
    PARTS(&paper_shape, &curve_shape, &claim_shape),
};

static bool check_claim(const json_t *claim, struct json_fault *fault)
{
    const json_t *published = json_object_get(claim, "published");
    if (!json_is_number(published) && !json_is_null(published))
        return fail_at_key(fault, claim, "published",
                           "'published' must be a number, or null for words");
    unsigned kinds = 0;
    for (const struct shape *const *part = claim_shape.parts; *part; part++)
        kinds += json_is_object(json_object_get(claim, (*part)->key));
    return kinds == 1 ||
           fail(&fault->error, "a claim has exactly one of 'rows', 'calibration' and 'analysis'");
}

static bool has_shape(const json_t *object, const struct shape *shape, struct json_fault *fault)
{
    if (!fields_check(object, shape->fields, fault))
        return false;
    for (const char *const *key = shape->numbers; key && *key; key++)
        if (!json_is_number(json_object_get(object, *key)))
            return fail_at_key(fault, object, *key, "'%s' must be a number", *key);
    for (const struct shape *const *part = shape->parts; part && *part; part++) {
        const json_t *inner = json_object_get(object, (*part)->key);
        if (json_is_object(inner) && !has_shape(inner, *part, fault))
            return fail_within_key(fault, object, (*part)->key);
        for (size_t i = 0; i < json_array_size(inner); i++)
            if (!has_shape(json_array_get(inner, i), *part, fault))
                return fail_within_item(fault, object, (*part)->key, i);
    }
    return shape != &claim_shape || check_claim(object, fault);
}

static bool check_document(const json_t *document, struct json_fault *fault)
{
    json_int_t format = json_integer_value(json_object_get(document, "format"));
    if (format > CLAIMS_FORMAT)
        return fail_at_key(fault, document, "format", "format %lld needs a newer memobench",
                           (long long)format);
    return has_shape(document, &document_shape, fault);
}

static bool parse(const char *path, json_t **document, struct error *error)
{
    if (access(path, F_OK) != 0 && errno == ENOENT)
        return true;
    *document = json_file_read(path, MAX_FILE_MIB, error);
    if (!*document)
        return false;
    struct json_fault fault = {0};
    if (check_document(*document, &fault))
        return true;
    json_fault_explain(&fault, *document, path, error);
    return false;
}

bool claims_file_read(const char *folder, json_t **document, struct error *error)
{
    struct pool pool = {0};
    *document = NULL;
    bool ok = parse(path_join(&pool, folder, CLAIMS_FILE), document, error);
    if (!ok) {
        json_decref(*document);
        *document = NULL;
    }
    pool_free(&pool);
    return ok;
}

bool claims_file_write(const char *folder, const json_t *document, struct error *error)
{
    if (!document) {
        struct pool pool = {0};
        const char *path = path_join(&pool, folder, CLAIMS_FILE);
        bool ok = remove(path) == 0 || errno == ENOENT ||
                  fail(error, "cannot remove %s: %s", path, strerror(errno));
        pool_free(&pool);
        return ok;
    }
    struct output_file file;
    if (!output_file_open(&file, folder, CLAIMS_FILE, error))
        return false;
    json_dumpf(document, file.stream, JSON_INDENT(1) | JSON_REAL_PRECISION(REAL_DIGITS));
    fputc('\n', file.stream);
    return output_file_commit(&file, error);
}
