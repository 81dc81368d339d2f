#include "harness/claims/analysed.h"

#include <fnmatch.h>
#include <math.h>
#include <string.h>

#include "harness/results/fields.h"

/* A member with a smaller share of its input's `over` is too rare to set a spread. */
#define LEAST_SHARE 0.01

static void collect(json_t *value, const char *const *steps, json_t *found)
{
    if (!*steps) {
        json_array_append(found, value);
        return;
    }
    for (size_t i = 0; i < json_array_size(value); i++) {
        json_t *item = json_array_get(value, i);
        if (fnmatch(*steps, field_text(item, "name") ?: "", 0) == 0)
            collect(item, steps + 1, found);
    }
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at))
        if (fnmatch(*steps, json_object_iter_key(at), 0) == 0)
            collect(json_object_iter_value(at), steps + 1, found);
}

/* A new list of all that `path` leads to. */
static json_t *find(struct pool *pool, json_t *value, const char *path)
{
    struct words steps = words_split(pool, path, "/");
    json_t *found = json_array();
    if (steps.count)
        collect(value, steps.items, found);
    return found;
}

/* NaN unless the path leads to numbers alone. */
static double sum(struct pool *pool, json_t *value, const char *path)
{
    json_t *found = find(pool, value, path);
    double total = json_array_size(found) ? 0 : NAN;
    for (size_t i = 0; i < json_array_size(found); i++) {
        const json_t *item = json_array_get(found, i);
        total += json_is_number(item) ? json_number_value(item) : NAN;
    }
    json_decref(found);
    return total;
}

/* The widest range of value / over among the members of one group; NaN if none has two. */
static double spread(struct pool *pool, json_t *answer, const json_t *query)
{
    const char *path = field_text(query, "spread"), *over = field_text(query, "over");
    double least = LEAST_SHARE * sum(pool, answer, pool_printf(pool, "%s/*/%s", path, over));
    double widest = NAN;
    bool whole = true;
    json_t *groups = find(pool, answer, path);
    for (size_t g = 0; g < json_array_size(groups); g++) {
        json_t *members = find(pool, json_array_get(groups, g), "*");
        double low = NAN, high = NAN;
        unsigned compared = 0;
        for (size_t m = 0; m < json_array_size(members); m++) {
            json_t *member = json_array_get(members, m);
            double top = sum(pool, member, field_text(query, "value"));
            double bottom = sum(pool, member, over);
            whole = whole && !isnan(top);
            if (bottom >= least) {
                compared++;
                low = fmin(low, top / bottom);
                high = fmax(high, top / bottom);
            }
        }
        if (compared > 1)
            widest = fmax(widest, high - low);
        json_decref(members);
    }
    json_decref(groups);
    return whole ? widest : NAN;
}

/* Shards may each have analysed one input; the first answer counts. */
static json_t *answer_of(const struct run *run, const char *app, const char *input,
                         const json_t *query)
{
    const char *name = field_text(query, "name"), *variant = field_text(query, "variant");
    for (size_t i = 0; i < run->row_count; i++) {
        const struct run_row *row = run->rows[i];
        if (variant && (strcmp(row->variant, variant) != 0 || row->reason))
            continue;
        json_t *answer = variant ? row->functions : json_object_get(row->analyses, name);
        if (answer && strcmp(row->app, app) == 0 && strcmp(row->input, input) == 0)
            return answer;
    }
    return NULL;
}

static struct words inputs_of(struct pool *pool, const struct run *run, const char *app,
                              const char *only)
{
    struct words inputs = {0};
    for (size_t i = 0; i < run->row_count; i++) {
        const struct run_row *row = run->rows[i];
        if (strcmp(row->app, app) == 0 && (!only || strcmp(row->input, only) == 0) &&
            words_find(inputs, row->input) == inputs.count)
            words_add(pool, &inputs, row->input);
    }
    return inputs;
}

void analysed_gather(struct pool *pool, const json_t *query, const struct run *run,
                     struct evidence *evidence)
{
    const char *variant = field_text(query, "variant"), *app = field_text(query, "app");
    const char *name = variant ?: field_text(query, "name") ?: "?";
    const char *value = field_text(query, "value"), *over = field_text(query, "over");
    const char *groups = field_text(query, "spread"), *only = field_text(query, "input");
    evidence->basis = field_text(query, "basis");
    evidence->source =
        pool_printf(pool, "%s %s %s %s%s%s: %s over %s%s%s", variant ? "counts of" : "analysis",
                    name, variant ? "on" : "of", app, only ? "/" : "", only ? only : "", value,
                    over, groups ? ", widest spread in " : "", groups ? groups : "");
    struct words inputs = inputs_of(pool, run, app, only), left_out = {0};
    double top = 0, bottom = 0, widest = 0;
    for (size_t i = 0; i < inputs.count; i++) {
        json_t *answer = answer_of(run, app, inputs.items[i], query);
        double own_top = groups ? spread(pool, answer, query) : sum(pool, answer, value);
        double own_bottom = groups ? 1 : sum(pool, answer, over);
        if (isnan(own_top) || isnan(own_bottom)) {
            words_add(pool, &left_out, pool_printf(pool, "%s/%s", app, inputs.items[i]));
            continue;
        }
        top += own_top;
        bottom += own_bottom;
        widest = fmax(widest, own_top);
    }
    evidence->figure.median = groups ? widest : top / bottom;
    if (left_out.count == inputs.count)
        evidence->lack =
            variant ? pool_printf(pool, "this run has no such counts of %s on %s", variant, app)
                    : pool_printf(pool, "no analysis of %s in this run gives this figure", app);
    else if (run->smoke || strcmp(field_text(run->experiment, "size") ?: "", "test") == 0)
        evidence->lack = "test inputs are too small to decide a claim";
    else if (!isfinite(evidence->figure.median))
        evidence->lack = pool_printf(pool, "%s is zero", over);
    else if (left_out.count)
        evidence->gap = pool_printf(pool, "without %s", words_join(pool, left_out, ", "));
}
