#include "harness/experiment/experiment.h"

#include <stdlib.h>
#include <string.h>

#include "harness/base/alloc.h"
#include "harness/base/duration.h"
#include "harness/base/files.h"
#include "harness/base/nearest.h"
#include "harness/experiment/catalogue.h"
#include "harness/experiment/claims_config.h"
#include "harness/experiment/extension.h"
#include "harness/experiment/section.h"
#include "harness/experiment/sweep.h"
#include "harness/experiment/tree.h"
#include "harness/machine/pinning.h"

#define DEFAULT_BUDGET_NS (60 * NS_PER_SECOND)

enum {
    CONFIG_VERSION = 1,
};

static const char *const experiment_keys[] = {
    "name",   "about",  "version",  "apps", "variants",    "compare",   "headline", "threads",
    "size",   "budget", "rounds",   "seed", "sweep",       "frequency", "cpus",     "setup",
    "prefix", "claims", "analyses", "full", METERING_KEYS, NULL,
};
static const char *const comparison_keys[] = {"variant", "against", NULL};

static bool read_apps(const struct section *section, struct experiment *experiment)
{
    struct node list = section_list(section, "apps");
    experiment->apps = pool_zeroed(section->pool, list.count, sizeof *experiment->apps);
    for (size_t i = 0; i < list.count; i++) {
        struct app *app = &experiment->apps[experiment->app_count++];
        if (!app_read(section->pool, list.items[i], app, section->error))
            return false;
        for (size_t j = 0; j < i; j++)
            if (strcmp(experiment->apps[j].name, app->name) == 0)
                return fail_at(section->error, list.items[i], "a second app '%s'", app->name);
    }
    return true;
}

static const struct variant *find_variant(const struct experiment *experiment, const char *name)
{
    for (size_t i = 0; i < experiment->variant_count; i++)
        if (strcmp(experiment->variants[i].name, name) == 0)
            return &experiment->variants[i];
    return NULL;
}

static bool fail_unknown_variant(const struct experiment *experiment, const struct node *name,
                                 struct words also_valid, struct error *error)
{
    struct nearest nearest = {.word = name->text};
    for (size_t i = 0; i < experiment->variant_count; i++)
        nearest_offer(&nearest, experiment->variants[i].name);
    for (size_t i = 0; i < also_valid.count; i++)
        nearest_offer(&nearest, also_valid.items[i]);
    return fail_at(error, name, "the experiment has no variant '%s'%s", name->text,
                   nearest_hint(&nearest));
}

static bool add_variant(struct experiment *experiment, const struct node *entry,
                        struct error *error)
{
    struct variant *variant = &experiment->variants[experiment->variant_count];
    if (!variant_read(&experiment->pool, entry, variant, error))
        return false;
    if (find_variant(experiment, variant->name))
        return fail_at(error, entry, "a second variant '%s'", variant->name);
    experiment->variant_count++;
    return true;
}

static bool link_baseline(struct experiment *experiment, struct variant *variant,
                          struct error *error)
{
    const struct node *name = variant->baseline_name;
    if (!find_variant(experiment, name->text)) {
        struct words shipped = catalogue_names(&experiment->pool, &shipped_variants);
        if (words_find(shipped, name->text) == shipped.count)
            return fail_unknown_variant(experiment, name, shipped, error);
        if (!add_variant(experiment, name, error))
            return false;
    }
    variant->baseline = find_variant(experiment, name->text);
    if (variant->baseline->model)
        return fail_at(error, name, "'%s' is modelled, so it cannot be a baseline", name->text);
    for (const struct variant *above = variant->baseline; above; above = above->baseline)
        if (above == variant)
            return fail_at(error, name, "the baselines of '%s' go round in a circle",
                           variant->name);
    return true;
}

static bool read_variants(const struct section *section, struct experiment *experiment)
{
    struct node list = section_list(section, "variants");
    experiment->variants = pool_zeroed(section->pool, 2 * list.count, sizeof(struct variant));
    for (size_t i = 0; i < list.count; i++)
        if (!add_variant(experiment, list.items[i], section->error))
            return false;
    for (size_t i = 0; i < list.count; i++)
        if (experiment->variants[i].baseline_name &&
            !link_baseline(experiment, &experiment->variants[i], section->error))
            return false;
    return true;
}

static bool section_variant(const struct section *section, const char *key,
                            const struct experiment *experiment, const struct variant **variant)
{
    const char *name = "";
    if (!section_require(section, key, "a comparison") || !section_name(section, key, &name))
        return false;
    *variant = find_variant(experiment, name);
    return *variant || fail_unknown_variant(experiment, section_node(section, key),
                                            (struct words){0}, section->error);
}

static bool read_comparisons(const struct section *section, struct experiment *experiment)
{
    struct node list = section_list(section, "compare");
    experiment->comparisons =
        pool_zeroed(section->pool, list.count, sizeof *experiment->comparisons);
    for (size_t i = 0; i < list.count; i++) {
        struct section item = {section->pool, section->error, list.items[i]};
        struct extra_comparison *pair = &experiment->comparisons[experiment->comparison_count++];
        if (!section_check(&item, "a comparison", comparison_keys) ||
            !section_variant(&item, "variant", experiment, &pair->variant) ||
            !section_variant(&item, "against", experiment, &pair->against))
            return false;
        bool repeated = pair->against == pair->variant || pair->against == pair->variant->baseline;
        for (const struct extra_comparison *other = experiment->comparisons; other < pair; other++)
            repeated |= other->variant == pair->variant && other->against == pair->against;
        if (repeated)
            return fail_at(item.error, item.map, "comparing '%s' against '%s' adds nothing",
                           pair->variant->name, pair->against->name);
    }
    return true;
}

static bool selects(const char *selector, const struct app *app, const struct input *input)
{
    size_t length = strlen(app->name);
    if (strncmp(selector, app->name, length) != 0)
        return false;
    const char *rest = selector + length;
    return !*rest || (*rest == '/' && strcmp(rest + 1, input->name) == 0);
}

static bool check_selector(const struct experiment *experiment, const struct node *selector,
                           struct error *error)
{
    for (const struct app *app = experiment->apps; app < experiment->apps + experiment->app_count;
         app++)
        for (size_t i = 0; i < app->input_count; i++)
            if (selects(selector->text, app, &app->inputs[i]))
                return true;

    struct nearest nearest = {.word = selector->text};
    for (size_t a = 0; a < experiment->app_count; a++) {
        const struct app *app = &experiment->apps[a];
        nearest_offer(&nearest, app->name);
        for (size_t i = 0; i < app->input_count; i++) {
            char *name = alloc_printf("%s/%s", app->name, app->inputs[i].name);
            nearest_offer(&nearest, name);
            free(name);
        }
    }
    return fail_at(error, selector, "'headline': the experiment has no '%.200s'%s", selector->text,
                   nearest_hint(&nearest));
}

static bool read_headline(const struct section *section, struct experiment *experiment)
{
    if (!section_words(section, "headline", &experiment->headline))
        return false;
    struct node list = section_list(section, "headline");
    for (size_t i = 0; i < list.count; i++)
        if (!check_selector(experiment, list.items[i], section->error))
            return false;
    return true;
}

static bool read_pinning(const struct section *section, struct experiment *experiment)
{
    const char *frequency = NULL;
    struct words cpus = {0};
    if (!section_text(section, "frequency", &frequency) || !section_words(section, "cpus", &cpus))
        return false;
    if (frequency && !frequency_parse(frequency, &experiment->frequency_khz))
        return fail_at(section->error, section_node(section, "frequency"),
                       "'frequency' must be " FREQUENCY_EXAMPLES ", not '%.100s'", frequency);
    experiment->cpus = cpus.count ? words_join(section->pool, cpus, ",") : NULL;
    return !experiment->cpus || pinning_cpus_are_valid(experiment->cpus) ||
           fail_at(section->error, section_node(section, "cpus"),
                   "'cpus' must be " CPUS_EXAMPLES ", not '%.100s'", experiment->cpus);
}

static bool read_experiment(struct section *section, bool full, struct experiment *experiment)
{
    const struct section own = *section;
    unsigned size = SIZE_DEFAULT;
    bool ok = section_version(section, CONFIG_VERSION) &&
              section_check(section, "an experiment", experiment_keys) &&
              (!full || extension_join(section)) &&
              section_name(section, "name", &experiment->name) &&
              section_text(section, "about", &experiment->about) &&
              section_number(section, "threads", 1, MAX_THREADS, &experiment->threads) &&
              section_choice(section, "size", size_names, &size) &&
              section_duration(section, "budget", &experiment->budget_ns) &&
              section_number(section, "rounds", MIN_ROUNDS, MAX_ROUNDS, &experiment->rounds) &&
              section_number(section, "seed", 0, MAX_SEED, &experiment->seed) &&
              section_require(section, "apps", "an experiment") && read_apps(section, experiment) &&
              section_require(section, "variants", "an experiment") &&
              read_variants(section, experiment) && read_comparisons(section, experiment) &&
              (!full || extension_confine(&own, experiment)) && sweep_expand(section, experiment) &&
              read_headline(section, experiment) && read_pinning(section, experiment) &&
              metering_read(section, path_folder(section->pool, section->map->path),
                            &experiment->meters) &&
              section_text(section, "setup", &experiment->setup) &&
              section_text(section, "prefix", &experiment->prefix) &&
              analyses_read(section, &experiment->analyses) &&
              claims_config_read(section, &experiment->claims);
    experiment->size = size;
    return ok;
}

static struct experiment *read_file(const char *path, bool full, struct error *error)
{
    struct experiment *experiment = alloc_zeroed(1, sizeof *experiment);
    struct pool *pool = &experiment->pool;
    const char *file = basename(path);
    experiment->name = pool_printf(pool, "%.*s", (int)strcspn(file, "."), file);
    experiment->threads = 1;
    experiment->budget_ns = DEFAULT_BUDGET_NS;
    experiment->seed = -1;
    struct section section = {pool, error, yaml_tree_read(pool, path, error)};
    if (section.map) {
        experiment->tree = tree_find(pool, path);
        setenv(TREE_VARIABLE, experiment->tree, 1);
        if (read_experiment(&section, full, experiment))
            return experiment;
    }
    experiment_free(experiment);
    return NULL;
}

struct experiment *experiment_read(const char *path, struct error *error)
{
    return read_file(path, false, error);
}

struct experiment *experiment_read_full(const char *path, struct error *error)
{
    return read_file(path, true, error);
}

void experiment_free(struct experiment *experiment)
{
    if (!experiment)
        return;
    for (size_t i = 0; i < experiment->app_count; i++)
        app_release(&experiment->apps[i]);
    json_decref(experiment->claims);
    pool_free(&experiment->pool);
    free(experiment);
}

bool experiment_headlines(const struct experiment *experiment, const struct app *app,
                          const struct input *input)
{
    for (size_t i = 0; i < experiment->headline.count; i++)
        if (selects(experiment->headline.items[i], app, input))
            return true;
    return experiment->headline.count == 0;
}
