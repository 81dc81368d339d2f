#include "harness/experiment/app.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "harness/base/duration.h"
#include "harness/base/environment.h"
#include "harness/base/files.h"
#include "harness/experiment/catalogue.h"
#include "harness/experiment/section.h"

#define DEFAULT_TIMEOUT_NS (600 * NS_PER_SECOND)

const char *const size_names[] = {"test", "default", "full", NULL};
static const char *const input_size_names[] = {"test", "default", "full", "train", NULL};

static const char *const app_keys[] = {
    "name", "about",  "language", "source", "requires",  "build",   "generator", "prepare",
    "run",  "inputs", "outputs",  "ignore", "checksums", "timeout", "prebuilt",  NULL,
};
static const char *const input_keys[] = {"name",     "about",   "size",     "args", "stdin",
                                         "generate", "prepare", "requires", NULL};

/* Paths are expanded when the run's own variables are known, but a mistake is reported now. */
static bool check_path(const struct section *section, const struct app *app,
                       const struct input *input, const char *key, const char *path)
{
    bool has_generated_input = input ? input->generate : app->generator;
    struct words known = environment_inherit(section->pool);
    if (input)
        requirements_assume_variables(section->pool, input->requirements, &known);
    requirements_assume_variables(section->pool, app->requirements, &known);
    environment_set(section->pool, &known, "OUT", "");
    environment_set(section->pool, &known, "WORK", "");
    environment_set(section->pool, &known, "INPUT", has_generated_input ? "" : NULL);
    return !path || environment_expand(section->pool, known, path, section->error) ||
           fail_at(section->error, section_node(section, key), "'%s': %s", key,
                   section->error->message);
}

static bool read_input(const struct section *section, const struct app *app, struct input *input)
{
    unsigned size = SIZE_DEFAULT;
    if (!section_check(section, "an input", input_keys) ||
        !section_require(section, "name", "an input") ||
        !section_name(section, "name", &input->name) ||
        !section_text(section, "about", &input->about) ||
        !section_choice(section, "size", input_size_names, &size) ||
        !section_arguments(section, "args", &input->args) ||
        !section_arguments(section, "generate", &input->generate) ||
        !section_text(section, "prepare", &input->prepare) ||
        !section_text(section, "stdin", &input->stdin_path) ||
        !requirements_read(section, &input->requirements) ||
        !check_path(section, app, input, "stdin", input->stdin_path))
        return false;
    input->size = size;
    if (input->generate && !app->generator)
        return fail_at(section->error, section_node(section, "generate"),
                       "'generate' needs the app to have a 'generator'");
    for (const struct input *other = app->inputs; other < input; other++)
        if (other->size == input->size && strcmp(other->name, input->name) == 0)
            return fail_at(section->error, section->map, "a second input '%s' of size %s",
                           input->name, input_size_names[size]);
    return true;
}

static bool read_inputs(const struct section *section, struct app *app)
{
    struct node list = section_list(section, "inputs");
    app->input_count = list.count ? list.count : 1;
    app->inputs = pool_zeroed(section->pool, app->input_count, sizeof *app->inputs);
    if (list.count == 0)
        app->inputs[0] = (struct input){.name = "default", .size = SIZE_DEFAULT};
    for (size_t i = 0; i < list.count; i++) {
        struct section input = {section->pool, section->error, list.items[i]};
        if (!read_input(&input, app, &app->inputs[i]))
            return false;
    }
    return app_smallest_input(app)->size != SIZE_TRAIN ||
           fail_at(section->error, section_node(section, "inputs"),
                   "inputs of size train are never measured, and the app has no other");
}

static bool read_outputs(const struct section *section, struct app *app)
{
    if (!section_words(section, "outputs", &app->outputs))
        return false;
    for (size_t i = 0; i < app->outputs.count; i++)
        if (!check_path(section, app, NULL, "outputs", app->outputs.items[i]))
            return false;
    return true;
}

static bool find_source(struct pool *pool, struct app *app, struct error *error)
{
    const char *path = environment_expand(pool, environment_inherit(pool), app->source_text, error);
    if (!path)
        return false;
    path = path_join(pool, app->folder, path);
    if (!path_is_folder(path))
        return fail(error, "%s is not a folder", path);
    app->source = pool_keep(pool, realpath(path, NULL));
    return app->source || fail(error, "%s: %s", path, strerror(errno));
}

/* Whether the source's path has variables, and `requires` names them all. */
static bool source_is_guarded(struct pool *pool, const struct app *app)
{
    struct words named = {0};
    struct error ignored;
    if (environment_expand(pool, named, app->source_text, &ignored))
        return false;
    requirements_assume_variables(pool, app->requirements, &named);
    return environment_expand(pool, named, app->source_text, &ignored) != NULL;
}

static bool read_source(const struct section *section, struct app *app)
{
    struct error lack;
    if (!section_text(section, "source", &app->source_text))
        return false;
    if (!app->source_text || find_source(section->pool, app, &lack))
        return true;
    app->source_lack = pool_printf(section->pool, "'source': %s", lack.message);
    return source_is_guarded(section->pool, app) ||
           fail_at(section->error, section_node(section, "source"), "%s", app->source_lack);
}

bool app_read(struct pool *pool, const struct node *entry, struct app *app, struct error *error)
{
    struct section section = {pool, error, catalogue_resolve(pool, &shipped_apps, entry, error)};
    if (!section.map)
        return false;
    app->folder = path_folder(pool, section.map->path);
    app->has_own_file = section.map != entry;
    app->timeout_ns = DEFAULT_TIMEOUT_NS;
    unsigned language = LANGUAGE_C;
    bool ok =
        section_check(&section, "an app", app_keys) &&
        section_require(&section, "name", "an app") && section_name(&section, "name", &app->name) &&
        section_text(&section, "about", &app->about) &&
        section_choice(&section, "language", language_names, &language) &&
        requirements_read(&section, &app->requirements) &&
        section_text(&section, "build", &app->build) &&
        section_text(&section, "generator", &app->generator) &&
        section_text(&section, "prebuilt", &app->prebuilt) &&
        section_text(&section, "prepare", &app->prepare) &&
        section_require(&section, "run", "an app") && section_text(&section, "run", &app->run) &&
        section_duration(&section, "timeout", &app->timeout_ns) && read_source(&section, app) &&
        read_outputs(&section, app) && line_patterns_read(&section, "ignore", &app->ignore) &&
        line_patterns_read(&section, "checksums", &app->checksums) && read_inputs(&section, app);
    app->language = language;
    return ok;
}

void app_release(struct app *app)
{
    line_patterns_release(app->ignore);
    line_patterns_release(app->checksums);
}

enum size app_size(const struct app *app, enum size wanted)
{
    for (size_t i = 0; i < app->input_count; i++)
        if (app->inputs[i].size == wanted)
            return wanted;
    return SIZE_DEFAULT;
}

const struct input *app_smallest_input(const struct app *app)
{
    const struct input *chosen = app->inputs;
    for (size_t i = 1; i < app->input_count; i++)
        if (app->inputs[i].size < chosen->size)
            chosen = &app->inputs[i];
    return chosen;
}
