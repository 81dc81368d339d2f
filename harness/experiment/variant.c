#include "harness/experiment/variant.h"

#include <string.h>

#include "harness/base/environment.h"
#include "harness/base/files.h"
#include "harness/base/layout.h"
#include "harness/experiment/catalogue.h"
#include "harness/experiment/section.h"

static const char *const variant_keys[] = {
    "name", "about", "baseline",  "languages", "requires", "compiler", "flags",     "omit-flags",
    "libs", "env",   "transform", "train",     "model",    "fallback", "tolerance", NULL,
};

/*
 * Text that is expanded when the build's own variables are known; a mistake is reported now.
 * A variable that a requirement names may be unset, since the variant is then skipped.
 */
static bool section_expandable_given(const struct section *section, const char *key,
                                     struct requirements requirements, const char **text)
{
    static const char *const own[] = {"MEMOBENCH_PREFIX", "VARIANT_STATE", "TREE"};
    if (!section_text(section, key, text))
        return false;
    if (!*text || !strchr(*text, '$'))
        return true;
    struct words known = environment_inherit(section->pool);
    for (size_t i = 0; i < sizeof own / sizeof *own; i++)
        environment_set(section->pool, &known, own[i], "");
    requirements_assume_variables(section->pool, requirements, &known);
    return environment_expand(section->pool, known, *text, section->error) ||
           fail_at(section->error, section_node(section, key), "'%s': %s", key,
                   section->error->message);
}

static bool section_expandable(const struct section *section, const char *key, const char **text)
{
    return section_expandable_given(section, key, (struct requirements){0}, text);
}

static bool read_env(const struct section *section, struct variant *variant)
{
    struct section env = {section->pool, section->error, section_node(section, "env")};
    if (!env.map)
        return true;
    if (env.map->kind != NODE_MAP)
        return fail_at(section->error, env.map, "'env' must be a map, such as {NAME: value}");
    for (size_t i = 0; i < env.map->count; i++) {
        const char *name = env.map->keys[i]->text;
        const char *value = "";
        if (!*name || name[variable_name_length(name)])
            return fail_at(section->error, env.map->keys[i],
                           "'%.100s' is not a variable's name; write 'NAME: value'", name);
        if (!section_expandable_given(&env, name, variant->requirements, &value))
            return false;
        words_add(section->pool, &variant->env_names, name);
        words_add(section->pool, &variant->env_values, value);
    }
    return true;
}

static bool section_patterns(const struct section *section, const char *key, const char **text)
{
    struct words words = {0};
    if (!section_words(section, key, &words))
        return false;
    *text = words.count ? words_join(section->pool, words, " ") : NULL;
    return true;
}

static bool read_baseline(const struct section *section, struct variant *variant)
{
    const char *name = NULL;
    if (!section_name(section, "baseline", &name))
        return false;
    if (name && strcmp(name, variant->name) == 0)
        return fail_at(section->error, section_node(section, "baseline"),
                       "'%s' cannot be its own baseline", name);
    if (!name && strcmp(variant->name, PLAIN_VARIANT) == 0)
        return true;
    const struct node *place = name ? section_node(section, "baseline") : section->map;
    struct node *node = pool_zeroed(section->pool, 1, sizeof *node);
    *node = (struct node){.kind = NODE_TEXT,
                          .path = place->path,
                          .line = place->line,
                          .text = name ? name : PLAIN_VARIANT};
    variant->baseline_name = node;
    return true;
}

static bool read_keys(struct section section, struct variant *variant)
{
    struct pool *pool = section.pool;
    variant->folder = path_folder(pool, section.map->path);
    return section_check(&section, "a variant", variant_keys) &&
           section_require(&section, "name", "a variant") &&
           section_name(&section, "name", &variant->name) &&
           section_text(&section, "about", &variant->about) &&
           requirements_read(&section, &variant->requirements) &&
           section_by_language(&section, "compiler", section_expandable, &variant->compiler) &&
           section_by_language(&section, "flags", section_expandable, &variant->flags) &&
           section_by_language(&section, "omit-flags", section_patterns, &variant->omitted_flags) &&
           section_expandable(&section, "libs", &variant->libs) &&
           section_text(&section, "transform", &variant->transform) &&
           section_text(&section, "model", &variant->model) &&
           section_text(&section, "train", &variant->train) && read_env(&section, variant) &&
           tolerance_read(&section, &variant->tolerance) &&
           section_languages(&section, &variant->languages) && read_baseline(&section, variant);
}

/* The other variant is read even where it is not needed, so that its mistakes show everywhere. */
static bool read_fallback(const struct section *outer, struct variant *variant)
{
    static const char *const keys[] = {"without", "use", NULL};
    struct pool *pool = outer->pool;
    struct section section = {pool, outer->error, section_node(outer, "fallback")};
    const char *path = "";
    if (!section.map)
        return true;
    if (!section_check(&section, "a fallback", keys) ||
        !section_require(&section, "without", "a fallback") ||
        !section_require(&section, "use", "a fallback") ||
        !section_text(&section, "without", &path))
        return false;
    struct words known = environment_inherit(pool);
    environment_set(pool, &known, "MEMOBENCH_PREFIX", pool_keep(pool, layout_path(".")));
    path = environment_expand(pool, known, path, section.error);
    if (!path)
        return fail_at(section.error, section_node(&section, "without"), "'without': %s",
                       section.error->message);
    struct variant other = {0};
    section.map =
        catalogue_resolve(pool, &shipped_variants, section_node(&section, "use"), section.error);
    if (!section.map || !read_keys(section, &other))
        return false;
    if (section_node(&section, "fallback"))
        return fail_at(section.error, section.map, "a fallback cannot have a fallback of its own");
    other.name = variant->name;
    if (!path_exists(path_join(pool, variant->folder, path)))
        *variant = other;
    return true;
}

bool variant_read(struct pool *pool, const struct node *entry, struct variant *variant,
                  struct error *error)
{
    struct section section = {pool, error,
                              catalogue_resolve(pool, &shipped_variants, entry, error)};
    if (!section.map || !read_keys(section, variant) || !read_fallback(&section, variant))
        return false;
    if (variant->tolerance.is_stated && !variant->baseline_name)
        return fail_at(error, section.map, "a variant with a 'tolerance' needs a baseline");
    return !variant->model || variant->baseline_name ||
           fail_at(error, section.map, "a variant with a 'model' needs a baseline");
}

bool variant_changes_toolchain(const struct variant *variant)
{
    return by_language_is_given(&variant->compiler) || by_language_is_given(&variant->flags) ||
           by_language_is_given(&variant->omitted_flags) || variant->libs;
}

bool variant_changes_build(const struct variant *variant)
{
    return variant_changes_toolchain(variant) || variant->transform;
}
