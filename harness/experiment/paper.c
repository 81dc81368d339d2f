#include "harness/experiment/paper.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "harness/base/nearest.h"
#include "harness/experiment/catalogue.h"
#include "harness/results/fields.h"
#include "harness/results/json_text.h"

#define EMPTY_CELL "-"

static const struct catalogue shipped_papers = {"paper", "share/memobench/configs/published",
                                                ".yaml"};

enum meaning {
    MEANS_RATIO,
    MEANS_INVERSE,
    MEANS_SAVED,
    MEANS_FASTER,
    MEANS_INCREASE,
    MEANS_ITSELF,
};
static const char *const meanings[] = {"ratio", "inverse", "saved", "faster", "increase", NULL};

double paper_ratio(const json_t *column, double value)
{
    const char *means = field_text(column, "means");
    const double ratios[] = {
        [MEANS_RATIO] = value,
        [MEANS_INVERSE] = 1 / value,
        [MEANS_SAVED] = 100 / (100 - value),
        [MEANS_FASTER] = (100 + value) / 100,
        [MEANS_INCREASE] = 100 / (100 + value),
    };
    for (size_t i = 0; means && meanings[i]; i++)
        if (strcmp(means, meanings[i]) == 0)
            return ratios[i];
    return NAN;
}

bool paper_number(const char *printed, double *value)
{
    char digits[32];
    size_t length = 0;
    bool whole = true;
    for (; *printed && strchr("-.,0123456789", *printed) && length + 1 < sizeof digits; printed++) {
        whole = whole && *printed != '.';
        if (*printed != ',')
            digits[length++] = *printed;
        else if (!whole || strspn(printed + 1, "0123456789") != 3 || !length || digits[0] == '0')
            return false; /* a decimal comma would be read a hundred times too large */
    }
    digits[length] = '\0';
    char *end;
    *value = strtod(digits, &end);
    return length && !*end &&
           (!*printed || !strcmp(printed, "%") || !strncmp(printed, " ± ", strlen(" ± ")));
}

const json_t *paper_find(const json_t *list, const char *what, const char *id,
                         const struct node *place, struct error *error)
{
    struct nearest nearest = {.word = id};
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        if (strcmp(field_text(item, "id"), id) == 0)
            return item;
        nearest_offer(&nearest, field_text(item, "id"));
    }
    (void)fail_at(error, place, "unknown %s '%.100s'%s", what, id, nearest_hint(&nearest));
    return NULL;
}

bool section_copy(const struct section *section, const char *what, const char *const *keys,
                  size_t needed, json_t *object)
{
    for (size_t i = 0; keys[i]; i++) {
        const char *text = NULL;
        if ((i < needed && !section_require(section, keys[i], what)) ||
            !section_text(section, keys[i], &text))
            return false;
        json_object_set_new(object, keys[i], json_text(text));
    }
    return true;
}

/* Appended before it is filled, so that the list owns it whatever goes wrong. */
static json_t *add_object(json_t *list)
{
    json_t *object = json_object();
    json_array_append_new(list, object);
    return object;
}

static json_t *add_list(json_t *object, const char *key)
{
    json_t *list = json_array();
    json_object_set_new(object, key, list);
    return list;
}

static bool last_is_unique(const struct section *section, const json_t *list)
{
    const json_t *last = json_array_get(list, json_array_size(list) - 1);
    const char *id = field_text(last, "id");
    return paper_find(list, "id", id, section->map, section->error) == last ||
           fail_at(section->error, section->map, "a second '%.100s'", id);
}

static bool read_column(const struct section *section, json_t *columns)
{
    static const char *const keys[] = {"id", "heading", "unit", "means", NULL};
    json_t *column = add_object(columns);
    unsigned meaning = MEANS_ITSELF;
    if (!section_check(section, "a column", keys) ||
        !section_copy(section, "a column", keys, 3, column) ||
        !section_choice(section, "means", meanings, &meaning))
        return false;
    json_object_set_new(column, "means", json_text(meanings[meaning]));
    return last_is_unique(section, columns);
}

static bool read_row(const struct node *name, const struct node *cells, const json_t *columns,
                     json_t *rows, struct error *error)
{
    if (cells->kind != NODE_LIST || cells->count != json_array_size(columns))
        return fail_at(error, cells, "'%.100s' needs a list of %zu cells; quote one with a comma",
                       name->text, json_array_size(columns));
    json_t *printed = json_object(), *values = json_object();
    json_array_append_new(rows, json_pack("{so so so}", "id", json_text(name->text), "printed",
                                          printed, "values", values));
    for (size_t i = 0; i < cells->count; i++) {
        const struct node *cell = cells->items[i];
        const char *column = field_text(json_array_get(columns, i), "id");
        double value;
        bool is_text = cell->kind == NODE_TEXT;
        bool is_words = !strcmp(field_text(json_array_get(columns, i), "unit"), WORDS_UNIT);
        bool empty = is_text && (is_words || !strcmp(cell->text, EMPTY_CELL));
        if (!empty && !(is_text && paper_number(cell->text, &value)))
            return fail_at(error, cell, "'%s' of '%.100s' must be a number such as 1.5, or \"-\"",
                           column, name->text);
        json_object_set_new(printed, column, json_text(cell->text));
        json_object_set_new(values, column, empty ? json_null() : json_real(value));
    }
    return true;
}

static bool read_table(const struct section *section, json_t *tables)
{
    static const char *const keys[] = {"columns", "rows",    "id",   "name",
                                       "title",   "machine", "note", NULL};
    json_t *table = add_object(tables);
    if (!section_check(section, "a table", keys) ||
        !section_copy(section, "a table", keys + 2, 3, table) || !last_is_unique(section, tables) ||
        !section_require(section, "columns", "a table") ||
        !section_require(section, "rows", "a table"))
        return false;
    json_t *columns = add_list(table, "columns"), *rows = add_list(table, "rows");
    struct node list = section_list(section, "columns");
    for (size_t i = 0; i < list.count; i++)
        if (!read_column(&(struct section){section->pool, section->error, list.items[i]}, columns))
            return false;
    const struct node *map = section_node(section, "rows");
    if (map->kind != NODE_MAP)
        return fail_at(section->error, map, "'rows' must be lines such as 'exp: [30, 55]'");
    for (size_t i = 0; i < map->count; i++)
        if (!read_row(map->keys[i], map->items[i], columns, rows, section->error))
            return false;
    return true;
}

static bool add_constant(const struct section *section, const char *key, const json_t *row,
                         json_t *function, const char *constant)
{
    struct words columns = {0};
    if (!section_require(section, key, "a curve") || !section_words(section, key, &columns))
        return false;
    double sum = 0;
    for (size_t i = 0; i < columns.count; i++) {
        const json_t *value = json_object_get(json_object_get(row, "values"), columns.items[i]);
        if (!json_is_number(value))
            return fail_at(section->error, section_node(section, key),
                           "the row '%s' has no figure in a column '%.100s'", field_text(row, "id"),
                           columns.items[i]);
        sum += json_number_value(value);
    }
    json_object_set_new(function, constant, json_real(sum));
    return true;
}

static bool read_curve(const struct section *section, const json_t *paper, json_t *curves)
{
    static const char *const keys[] = {"call",    "hit",       "miss",  "id", "label",
                                       "machine", "mechanism", "table", NULL};
    json_t *curve = add_object(curves);
    if (!section_check(section, "a curve", keys) ||
        !section_copy(section, "a curve", keys + 3, 5, curve) || !last_is_unique(section, curves))
        return false;
    const json_t *table =
        paper_find(json_object_get(paper, "tables"), "table", field_text(curve, "table"),
                   section_node(section, "table"), section->error);
    if (!table)
        return false;
    json_set_text(curve, "source",
                  pool_printf(section->pool, "%s, %s", field_text(paper, "short"),
                              field_text(table, "name")));
    json_set_text(curve, "basis", "published");
    const json_t *rows = json_object_get(table, "rows");
    json_t *functions = add_list(curve, "functions");
    for (size_t i = 0; i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        json_t *function = add_object(functions);
        json_set_text(function, "function", field_text(row, "id"));
        if (!add_constant(section, "call", row, function, "call_ns") ||
            !add_constant(section, "hit", row, function, "hit_ns") ||
            !add_constant(section, "miss", row, function, "miss_overhead_ns"))
            return false;
    }
    return true;
}

const json_t *paper_load(struct pool *pool, const struct node *entry, json_t *papers,
                         json_t *curves, struct error *error)
{
    static const char *const keys[] = {"tables", "curves", "version", "short", "cite", NULL};
    const json_t *known = paper_find(papers, "paper", entry->text, entry, error);
    if (known)
        return known;
    struct section section = {pool, error, catalogue_resolve(pool, &shipped_papers, entry, error)};
    json_t *paper = add_object(papers);
    json_set_text(paper, "id", entry->text);
    if (!section.map || !section_version(&section, CLAIMS_CONFIG_VERSION) ||
        !section_check(&section, "a paper", keys) ||
        !section_copy(&section, "a paper", keys + 3, 2, paper))
        return NULL;
    json_t *tables = add_list(paper, "tables");
    struct node list = section_list(&section, "tables");
    for (size_t i = 0; i < list.count; i++)
        if (!read_table(&(struct section){pool, error, list.items[i]}, tables))
            return NULL;
    list = section_list(&section, "curves");
    for (size_t i = 0; i < list.count; i++)
        if (!read_curve(&(struct section){pool, error, list.items[i]}, paper, curves))
            return NULL;
    return paper;
}
