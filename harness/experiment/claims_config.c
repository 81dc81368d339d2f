#include "harness/experiment/claims_config.h"

#include <math.h>
#include <string.h>

#include "harness/claims/claims_file.h"
#include "harness/experiment/catalogue.h"
#include "harness/experiment/paper.h"
#include "harness/results/fields.h"
#include "harness/results/json_figure.h"
#include "harness/results/json_text.h"

static const struct catalogue shipped_claims = {"claims", "share/memobench/configs/claims",
                                                ".yaml"};

/* One cell of a paper, or the mean of a column's cells in several rows. */
struct figure {
    double value;
    bool is_mean;
    const char *unit, *printed, *paper, *table;
};

static bool read_mean(const struct section *section, bool *harmonic)
{
    static const char *const means[] = {"geometric", "harmonic", NULL};
    unsigned choice = 0;
    bool ok = section_choice(section, "mean", means, &choice);
    *harmonic = choice == 1;
    return ok;
}

static bool read_cells(const struct section *section, const json_t *table, const json_t *column,
                       struct figure *figure)
{
    struct words names = {0};
    bool harmonic;
    double inverses = 0;
    if (!section_words(section, "row", &names) || !read_mean(section, &harmonic))
        return false;
    const struct node *place = section_node(section, "row");
    const char *id = field_text(column, "id");
    figure->unit = field_text(column, "means") ? RATIO_UNIT : field_text(column, "unit");
    figure->value = 1;
    for (size_t i = 0; i < names.count; i++) {
        const json_t *row = paper_find(json_object_get(table, "rows"), "row", names.items[i], place,
                                       section->error);
        if (!row)
            return false;
        if (names.count == 1 && strcmp(figure->unit, WORDS_UNIT) == 0) {
            figure->printed = field_text(json_object_get(row, "printed"), id);
            figure->value = NAN;
            break;
        }
        const json_t *cell = json_object_get(json_object_get(row, "values"), id);
        double value = json_number_value(cell);
        if (field_text(column, "means"))
            value = paper_ratio(column, value);
        if (!json_is_number(cell) || !isfinite(value) || value <= 0)
            return fail_at(section->error, place, "'%s' of '%s' gives no positive figure", id,
                           names.items[i]);
        figure->value *= pow(value, 1.0 / (double)names.count);
        inverses += 1 / value;
        const char *text = field_text(json_object_get(row, "printed"), id);
        const char *unit = field_text(column, "unit");
        /* "5.6%" in "% of time saved" needs no second sign. */
        figure->printed = strchr(text, '%') && *unit == '%'
                              ? pool_printf(section->pool, "%s%s", text, unit + 1)
                              : pool_printf(section->pool, "%s %s", text, unit);
    }
    figure->is_mean = names.count > 1;
    if (figure->is_mean && harmonic)
        figure->value = (double)names.count / inverses;
    if (figure->is_mean)
        figure->printed = pool_printf(section->pool, "%smean of %zu rows",
                                      harmonic ? "harmonic " : "", names.count);
    return true;
}

static bool read_figure(const struct section *claim, const char *key, json_t *document,
                        struct figure *figure)
{
    static const char *const keys[] = {"mean", "paper", "table", "column", "row", NULL};
    struct section section = {claim->pool, claim->error, section_node(claim, key)};
    const char *paper_id, *table_id, *column_id;
    if (!section_check(&section, "a published figure", keys))
        return false;
    for (size_t i = 1; keys[i]; i++)
        if (!section_require(&section, keys[i], "a published figure"))
            return false;
    if (!section_text(&section, "paper", &paper_id) ||
        !section_text(&section, "table", &table_id) ||
        !section_text(&section, "column", &column_id))
        return false;
    const json_t *paper = paper_load(claim->pool, section_node(&section, "paper"),
                                     json_object_get(document, "papers"),
                                     json_object_get(document, "curves"), claim->error);
    const json_t *table = paper ? paper_find(json_object_get(paper, "tables"), "table", table_id,
                                             section_node(&section, "table"), claim->error)
                                : NULL;
    const json_t *column = table
                               ? paper_find(json_object_get(table, "columns"), "column", column_id,
                                            section_node(&section, "column"), claim->error)
                               : NULL;
    figure->paper = field_text(paper, "short");
    figure->table = field_text(table, "name");
    return column && read_cells(&section, table, column, figure);
}

/* Words have no unit to lend to today's figure. */
static bool read_unit(const struct section *section, const char **unit)
{
    static const char *const units[] = {RATIO_UNIT, "%", NULL};
    unsigned choice = 0;
    bool ok = section_choice(section, "unit", units, &choice);
    *unit = units[choice];
    return ok;
}

static bool read_published(const struct section *section, json_t *document, json_t *claim)
{
    struct pool *pool = section->pool;
    struct figure figure, over;
    if (!section_require(section, "published", "a claim") ||
        !read_figure(section, "published", document, &figure))
        return false;
    const char *source = pool_printf(pool, "%s, %s", figure.paper, figure.table);
    if (section_node(section, "published-over")) {
        if (!read_figure(section, "published-over", document, &over))
            return false;
        if (strcmp(figure.unit, over.unit) != 0 || isnan(over.value))
            return fail_at(section->error, section_node(section, "published-over"),
                           "a figure in %s cannot be divided by one in %s", figure.unit, over.unit);
        if (figure.paper != over.paper)
            source = pool_printf(pool, "%s; %s, %s", source, over.paper, over.table);
        else if (strcmp(figure.table, over.table) != 0)
            source = pool_printf(pool, "%s and %s", source, over.table);
        figure.printed = figure.is_mean && over.is_mean
                             ? "the ratio of two means"
                             : pool_printf(pool, "%s against %s", figure.printed, over.printed);
        figure.value /= over.value;
        figure.unit = RATIO_UNIT;
    }
    const char *text = figure.printed, *as_ratio = pool_printf(pool, "%.2f x", figure.value);
    if (strcmp(figure.unit, RATIO_UNIT) == 0 && strcmp(text, as_ratio) != 0)
        text = pool_printf(pool, "%s (%s)", as_ratio, text);
    if (isnan(figure.value) && !read_unit(section, &figure.unit))
        return false;
    json_set_text(claim, "source", source);
    json_set_text(claim, "printed", figure.printed);
    json_object_set_new(claim, "published", json_figure(figure.value));
    json_set_text(claim, "unit", figure.unit);
    json_set_text(claim, "published_text", text);
    return true;
}

static bool read_amount(const struct section *section, const char *key, const json_t *claim,
                        double *amount)
{
    const char *text = NULL;
    if (!section_text(section, key, &text))
        return false;
    const json_t *published = json_object_get(claim, "published");
    if (text && strcmp(text, "published") == 0 && json_is_number(published))
        *amount = json_number_value(published);
    else if (text && !(paper_number(text, amount) && *amount > 0))
        return fail_at(section->error, section_node(section, key),
                       "'%s' must be a positive number or 'published', not '%.100s'", key, text);
    return true;
}

static bool read_test(const struct section *section, json_t *claim)
{
    bool above = section_node(section, "holds-above");
    if (above == (section_node(section, "holds-below") != NULL))
        return fail_at(section->error, section->map,
                       "a claim has exactly one of 'holds-above' and 'holds-below'");
    double bound = 0, margin = 0;
    if (!read_amount(section, above ? "holds-above" : "holds-below", claim, &bound) ||
        !read_amount(section, "margin", claim, &margin))
        return false;
    json_object_set_new(claim, "above", json_boolean(above));
    json_object_set_new(claim, "bound", json_real(bound));
    json_object_set_new(claim, "margin", json_real(margin));
    return true;
}

static bool read_rows(const struct section *section, json_t *rows)
{
    static const char *const keys[] = {"app", "mean", "variant", "metric", "over", "input", NULL};
    struct words apps = {0};
    bool harmonic;
    if (!section_check(section, "'rows'", keys) || !section_require(section, "app", "'rows'") ||
        !section_words(section, "app", &apps) || !read_mean(section, &harmonic) ||
        !section_copy(section, "'rows'", keys + 2, 1, rows))
        return false;
    if (harmonic)
        json_set_text(rows, "mean", "harmonic");
    json_set_words(rows, "apps", apps);
    if (!field_text(rows, "metric"))
        json_set_text(rows, "metric", "time");
    return true;
}

static bool read_selector(const struct section *section, const char *key, json_t *calibration)
{
    struct section selector = {section->pool, section->error, section_node(section, key)};
    if (!selector.map)
        return true;
    if (selector.map->kind != NODE_MAP)
        return fail_at(section->error, selector.map, "'%s' must be a map, such as {name: exp}",
                       key);
    struct words keys = {0};
    for (size_t i = 0; i < selector.map->count; i++)
        words_add(section->pool, &keys, selector.map->keys[i]->text);
    json_t *object = json_object();
    json_object_set_new(calibration, key, object);
    return !keys.count || section_copy(&selector, key, keys.items, keys.count, object);
}

static bool read_calibration(const struct section *section, json_t *calibration)
{
    static const char *const keys[] = {"where", "over", "list", "value", "basis", NULL};
    static const char *const bases[] = {"measured", "modelled", NULL};
    unsigned basis = 0;
    if (!section_check(section, "'calibration'", keys) ||
        !section_copy(section, "'calibration'", keys + 2, 2, calibration) ||
        !section_choice(section, "basis", bases, &basis))
        return false;
    json_set_text(calibration, "basis", bases[basis]);
    return section_require(section, "where", "'calibration'") &&
           read_selector(section, "where", calibration) &&
           read_selector(section, "over", calibration);
}

static bool read_analysis(const struct section *section, json_t *analysis)
{
    static const char *const keys[] = {"basis",   "app",   "value",  "over", "name",
                                       "variant", "input", "spread", NULL};
    static const char *const bases[] = {"measured", "simulated", "modelled", NULL};
    unsigned basis = 0;
    if (!section_check(section, "'analysis'", keys) ||
        !section_copy(section, "'analysis'", keys + 1, 3, analysis) ||
        !section_choice(section, "basis", bases, &basis))
        return false;
    if (!field_text(analysis, "name") == !field_text(analysis, "variant"))
        return fail_at(section->error, section->map,
                       "'analysis' has exactly one of 'name' and 'variant'");
    json_set_text(analysis, "basis", bases[basis]);
    return true;
}

static bool read_evidence(const struct section *section, json_t *claim)
{
    const struct node *rows = section_node(section, "rows");
    const struct node *calibration = section_node(section, "calibration");
    const struct node *analysis = section_node(section, "analysis");
    if (!!rows + !!calibration + !!analysis != 1)
        return fail_at(section->error, section->map,
                       "a claim has exactly one of 'rows', 'calibration' and 'analysis'");
    if (rows && strcmp(field_text(claim, "unit"), RATIO_UNIT) != 0)
        return fail_at(section->error, rows, "rows give a ratio, but the published figure is in %s",
                       field_text(claim, "unit"));
    const char *unit = field_text(claim, "unit");
    if (analysis && strcmp(unit, RATIO_UNIT) != 0 && strcmp(unit, "%") != 0)
        return fail_at(section->error, analysis,
                       "an analysis gives a ratio or a share, but the published figure is in %s",
                       unit);
    json_t *evidence = json_object();
    if (analysis) {
        json_object_set_new(claim, "analysis", evidence);
        return section_require(section, "margin", "a claim about an analysis") &&
               read_analysis(&(struct section){section->pool, section->error, analysis}, evidence);
    }
    json_object_set_new(claim, rows ? "rows" : "calibration", evidence);
    struct section part = {section->pool, section->error, rows ? rows : calibration};
    if (rows)
        return read_rows(&part, evidence);
    return section_require(section, "margin", "a claim about the calibration") &&
           read_calibration(&part, evidence);
}

static bool read_claim(const struct section *section, json_t *document)
{
    static const char *const texts[] = {"id", "claim", "note", "remedy", "not-comparable", NULL};
    static const char *const keys[] = {
        "id",   "claim",          "note",        "remedy",      "published", "published-over",
        "rows", "calibration",    "holds-above", "holds-below", "margin",    "analysis",
        "unit", "not-comparable", NULL,
    };
    json_t *claims = json_object_get(document, "claims"), *claim = json_object();
    json_array_append_new(claims, claim);
    if (!section_check(section, "a claim", keys) ||
        !section_copy(section, "a claim", texts, 2, claim))
        return false;
    const char *id = field_text(claim, "id");
    if (paper_find(claims, "claim", id, section->map, section->error) != claim)
        return fail_at(section->error, section->map, "a second claim '%.100s'", id);
    return read_published(section, document, claim) && read_test(section, claim) &&
           read_evidence(section, claim);
}

bool claims_config_read(const struct section *experiment, json_t **document)
{
    static const char *const keys[] = {"claims", "version", NULL};
    struct pool *pool = experiment->pool;
    struct error *error = experiment->error;
    struct node files = section_list(experiment, "claims");
    if (files.count)
        *document =
            json_pack("{si s[] s[] s[]}", "format", CLAIMS_FORMAT, "papers", "curves", "claims");
    for (size_t i = 0; i < files.count; i++) {
        struct section file = {pool, error,
                               catalogue_resolve(pool, &shipped_claims, files.items[i], error)};
        if (!file.map || !section_version(&file, CLAIMS_CONFIG_VERSION) ||
            !section_check(&file, "a file of claims", keys) ||
            !section_require(&file, "claims", "a file of claims"))
            return false;
        struct node claims = section_list(&file, "claims");
        for (size_t j = 0; j < claims.count; j++)
            if (!read_claim(&(struct section){pool, error, claims.items[j]}, *document))
                return false;
    }
    return true;
}
