#include "harness/experiment/selection.h"

#include <fnmatch.h>
#include <stdio.h>
#include <string.h>

#include "harness/base/nearest.h"
#include "harness/base/number.h"
#include "harness/experiment/experiment.h"
#include "harness/publish/shards.h"
#include "harness/results/json_text.h"

static const char *const filter_names[FILTER_KINDS] = {"app", "input", "variant"};

bool selection_parse_shard(const char *text, struct selection *selection, struct error *error)
{
    struct pool pool = {0};
    const char *slash = strchr(text, '/');
    bool ok = slash && number_parse(slash + 1, 1, MAX_SHARDS, &selection->shard_count) &&
              number_parse(pool_printf(&pool, "%.*s", (int)(slash - text), text), 1,
                           selection->shard_count, &selection->shard);
    pool_free(&pool);
    return ok || fail(error, "--shard must be I/N, with I from 1 to N and N at most %d, not '%s'",
                      MAX_SHARDS, text);
}

/* A swept variant, "preload (threads=2)", also answers to the name that it was made from. */
static bool matches(const char *filter, const char *name)
{
    size_t length = strlen(filter);
    if (strncmp(name, filter, length) == 0 &&
        (!name[length] || (strncmp(name + length, " (", 2) == 0 && strchr(name + length, '='))))
        return true;
    return fnmatch(filter, name, 0) == 0;
}

static bool passes(struct words filters, const char *name)
{
    for (size_t i = 0; i < filters.count; i++)
        if (matches(filters.items[i], name))
            return true;
    return filters.count == 0;
}

bool selection_has_app(const struct selection *selection, const struct app *app)
{
    return passes(selection->filters[FILTER_APP], app->name);
}

bool selection_has_input(const struct selection *selection, const struct app *app,
                         const struct input *input)
{
    char path[256]; /* two names */
    snprintf(path, sizeof path, "%s/%s", app->name, input->name);
    struct words filters = selection->filters[FILTER_INPUT];
    return selection_has_app(selection, app) &&
           (passes(filters, input->name) || passes(filters, path));
}

bool selection_has_variant(const struct selection *selection, const struct variant *variant)
{
    return passes(selection->filters[FILTER_VARIANT], variant->name);
}

bool selection_has_family(const struct selection *selection, size_t family_number)
{
    return !selection->shard_count ||
           (long long)family_number % selection->shard_count == selection->shard - 1;
}

static void list_names(struct pool *pool, const struct experiment *experiment, struct words *names)
{
    for (size_t i = 0; i < experiment->variant_count; i++)
        words_add(pool, &names[FILTER_VARIANT], experiment->variants[i].name);
    for (size_t a = 0; a < experiment->app_count; a++) {
        const struct app *app = &experiment->apps[a];
        enum size size = app_size(app, experiment->size);
        words_add(pool, &names[FILTER_APP], app->name);
        for (size_t i = 0; i < app->input_count; i++) {
            const char *name = app->inputs[i].name;
            if (app->inputs[i].size != size || !selection_has_app(&experiment->selection, app))
                continue;
            words_add(pool, &names[FILTER_INPUT], name);
            words_add(pool, &names[FILTER_INPUT], pool_printf(pool, "%s/%s", app->name, name));
        }
    }
}

static bool check_filter(const char *kind, const char *filter, struct words names,
                         struct error *error)
{
    struct nearest nearest = {.word = filter};
    for (size_t i = 0; i < names.count; i++) {
        if (matches(filter, names.items[i]))
            return true;
        nearest_offer(&nearest, names.items[i]);
    }
    return fail(error, "--%s '%.200s' matches no %s%s", kind, filter, kind, nearest_hint(&nearest));
}

bool selection_check(const struct experiment *experiment, struct error *error)
{
    struct pool pool = {0};
    struct words names[FILTER_KINDS] = {0};
    list_names(&pool, experiment, names);
    bool ok = true;
    for (size_t kind = 0; kind < FILTER_KINDS; kind++) {
        struct words filters = experiment->selection.filters[kind];
        for (size_t i = 0; ok && i < filters.count; i++)
            ok = check_filter(filter_names[kind], filters.items[i], names[kind], error);
    }
    pool_free(&pool);
    return ok;
}

void selection_describe(const struct selection *selection, json_t *experiment)
{
    json_t *only = json_object();
    for (size_t kind = 0; kind < FILTER_KINDS; kind++)
        json_set_words(only, filter_names[kind], selection->filters[kind]);
    if (json_object_size(only))
        json_object_set(experiment, "only", only);
    json_decref(only);
    if (selection->shard_count)
        json_object_set_new(experiment, "shard",
                            json_pack("{sI sI}", "index", (json_int_t)selection->shard, "count",
                                      (json_int_t)selection->shard_count));
}
