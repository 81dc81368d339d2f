#include "harness/experiment/catalogue.h"

#include <string.h>

#include "harness/base/environment.h"
#include "harness/base/files.h"
#include "harness/base/layout.h"
#include "harness/base/nearest.h"

const struct catalogue shipped_apps = {"app", "share/memobench/apps", "/app.yaml"};
const struct catalogue shipped_variants = {"variant", "share/memobench/configs/variants", ".yaml"};

struct words catalogue_names(struct pool *pool, const struct catalogue *catalogue)
{
    const char *folder = pool_keep(pool, layout_path(catalogue->folder));
    struct words names = path_glob(pool, folder, pool_printf(pool, "*%s", catalogue->suffix));
    for (size_t i = 0; i < names.count; i++) {
        const char *name = names.items[i] + strlen(folder) + 1;
        int length = (int)(strlen(name) - strlen(catalogue->suffix));
        names.items[i] = pool_printf(pool, "%.*s", length, name);
    }
    return names;
}

static bool find_file(struct pool *pool, const struct catalogue *catalogue,
                      const struct node *entry, const char **path, struct error *error)
{
    struct words names = catalogue_names(pool, catalogue);
    if (words_find(names, entry->text) < names.count) {
        const char *folder = pool_keep(pool, layout_path(catalogue->folder));
        *path = pool_printf(pool, "%s/%s%s", folder, entry->text, catalogue->suffix);
        return true;
    }
    const char *text = environment_expand(pool, environment_inherit(pool), entry->text, error);
    if (!text)
        return fail_at(error, entry, "%s '%.200s': %s", catalogue->what, entry->text,
                       error->message);
    *path = path_join(pool, path_folder(pool, entry->path), text);
    if (path_is_folder(*path))
        *path = pool_printf(pool, "%s/%s.yaml", *path, catalogue->what);
    if (path_exists(*path))
        return true;
    if (strpbrk(text, "/."))
        return fail_at(error, entry, "%s '%.200s': there is no file %s", catalogue->what, text,
                       *path);
    struct nearest nearest = {.word = text};
    for (size_t i = 0; i < names.count; i++)
        nearest_offer(&nearest, names.items[i]);
    return fail_at(error, entry, "unknown %s '%.100s'%s", catalogue->what, text,
                   nearest_hint(&nearest));
}

const struct node *catalogue_resolve(struct pool *pool, const struct catalogue *catalogue,
                                     const struct node *entry, struct error *error)
{
    if (entry->kind != NODE_TEXT)
        return entry;
    const char *path;
    return find_file(pool, catalogue, entry, &path, error) ? yaml_tree_read(pool, path, error)
                                                           : NULL;
}
