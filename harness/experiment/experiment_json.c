/* The experiment as resolved: a config's own keys, with shipped files and defaults filled in. */
#include "harness/experiment/experiment.h"

#include "harness/results/json_text.h"

static void set_languages(json_t *object, unsigned languages)
{
    json_t *list = json_array();
    for (unsigned i = 0; language_names[i]; i++)
        if (languages >> i & 1)
            json_array_append_new(list, json_string(language_names[i]));
    json_object_set_new(object, "languages", list);
}

static void set_by_language(json_t *object, const char *key, const struct by_language *setting)
{
    if (!setting->is_map) {
        json_set_text(object, key, setting->of[LANGUAGE_C]);
        return;
    }
    json_t *map = json_object();
    for (unsigned i = 0; i < COMPILED_LANGUAGES; i++)
        json_set_text(map, language_names[i], setting->of[i]);
    json_object_set_new(object, key, map);
}

static void set_requirements(json_t *object, struct requirements requirements)
{
    json_t *list = json_array();
    for (size_t i = 0; i < requirements.count; i++) {
        const struct requirement *requirement = &requirements.items[i];
        json_t *item = json_object();
        json_set_text(item, requirement_keys[requirement->kind], requirement->name);
        json_set_text(item, "package", requirement->package);
        json_set_text(item, "remedy", requirement->remedy);
        if (requirement->languages != ALL_LANGUAGES)
            set_languages(item, requirement->languages);
        json_array_append_new(list, item);
    }
    json_object_set_new(object, "requires", list);
}

static json_t *input_json(const struct input *input)
{
    json_t *object = json_object();
    json_set_text(object, "name", input->name);
    json_set_text(object, "about", input->about);
    json_set_text(object, "size", size_names[input->size]);
    json_set_text(object, "generate", input->generate);
    json_set_text(object, "prepare", input->prepare);
    json_set_text(object, "args", input->args);
    json_set_text(object, "stdin", input->stdin_path);
    if (input->requirements.count > 0)
        set_requirements(object, input->requirements);
    return object;
}

static json_t *app_json(const struct app *app, enum size wanted)
{
    json_t *object = json_object();
    json_set_text(object, "name", app->name);
    json_set_text(object, "about", app->about);
    json_set_text(object, "language", language_names[app->language]);
    json_set_text(object, "source", app->source);
    set_requirements(object, app->requirements);
    json_set_text(object, "build", app->build);
    json_set_text(object, "generator", app->generator);
    json_set_text(object, "prebuilt", app->prebuilt);
    json_set_text(object, "prepare", app->prepare);
    json_set_text(object, "run", app->run);
    json_set_words(object, "outputs", app->outputs);
    json_set_words(object, "ignore", app->ignore.texts);
    if (app->checksums.texts.count > 0)
        json_set_words(object, "checksums", app->checksums.texts);
    json_object_set_new(object, "timeout", json_real((double)app->timeout_ns / 1e9));
    json_t *inputs = json_array();
    enum size size = app_size(app, wanted);
    for (size_t i = 0; i < app->input_count; i++)
        if (app->inputs[i].size == size)
            json_array_append_new(inputs, input_json(&app->inputs[i]));
    json_object_set_new(object, "inputs", inputs);
    return object;
}

static json_t *variant_json(const struct variant *variant)
{
    json_t *object = json_object();
    json_set_text(object, "name", variant->name);
    json_set_text(object, "about", variant->about);
    json_set_text(object, "baseline", variant->baseline ? variant->baseline->name : NULL);
    set_languages(object, variant->languages);
    set_requirements(object, variant->requirements);
    set_by_language(object, "compiler", &variant->compiler);
    set_by_language(object, "flags", &variant->flags);
    set_by_language(object, "omit-flags", &variant->omitted_flags);
    json_set_text(object, "libs", variant->libs);
    json_set_text(object, "transform", variant->transform);
    json_set_text(object, "train", variant->train);
    json_set_text(object, "model", variant->model);
    if (variant->tolerance.is_stated)
        json_object_set_new(object, "tolerance",
                            json_pack("{sf sf}", "relative", variant->tolerance.relative, "floor",
                                      variant->tolerance.floor));
    json_t *env = json_object();
    for (size_t i = 0; i < variant->env_names.count; i++)
        json_set_text(env, variant->env_names.items[i], variant->env_values.items[i]);
    json_object_set_new(object, "env", env);
    return object;
}

static void set_analyses(json_t *object, struct analyses analyses)
{
    if (analyses.count == 0)
        return;
    json_t *list = json_array();
    for (size_t i = 0; i < analyses.count; i++) {
        json_t *item = json_object();
        json_set_text(item, "name", analyses.items[i].name);
        json_set_text(item, "about", analyses.items[i].about);
        json_set_text(item, "run", analyses.items[i].run);
        json_array_append_new(list, item);
    }
    json_object_set_new(object, "analyses", list);
}

json_t *experiment_json(const struct experiment *experiment)
{
    json_t *apps = json_array(), *variants = json_array(), *comparisons = json_array();
    for (size_t i = 0; i < experiment->app_count; i++)
        json_array_append_new(apps, app_json(&experiment->apps[i], experiment->size));
    for (size_t i = 0; i < experiment->variant_count; i++)
        json_array_append_new(variants, variant_json(&experiment->variants[i]));
    for (size_t i = 0; i < experiment->comparison_count; i++) {
        const struct extra_comparison *pair = &experiment->comparisons[i];
        json_array_append_new(comparisons, json_pack("{ss ss}", "variant", pair->variant->name,
                                                     "against", pair->against->name));
    }

    json_t *object = json_object();
    json_set_text(object, "name", experiment->name);
    json_set_text(object, "about", experiment->about);
    json_set_text(object, "size", size_names[experiment->size]);
    json_object_set_new(object, "threads", json_integer(experiment->threads));
    json_object_set_new(object, "budget", json_real((double)experiment->budget_ns / 1e9));
    if (experiment->rounds)
        json_object_set_new(object, "rounds", json_integer(experiment->rounds));
    json_object_set_new(object, "apps", apps);
    json_object_set_new(object, "variants", variants);
    json_object_set_new(object, "compare", comparisons);
    json_set_words(object, "headline", experiment->headline);
    if (experiment->frequency_khz)
        json_object_set_new(object, "frequency_khz", json_integer(experiment->frequency_khz));
    json_set_text(object, "cpus", experiment->cpus);
    json_set_text(object, "setup", experiment->setup);
    json_set_text(object, "prefix", experiment->prefix);
    set_analyses(object, experiment->analyses);
    metering_json(&experiment->meters, object);
    selection_describe(&experiment->selection, object);
    return object;
}
