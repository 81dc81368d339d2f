#include "harness/experiment/extension.h"

#include <string.h>

#include "harness/experiment/catalogue.h"

static const struct catalogue shipped_experiments = {
    "experiment", "share/memobench/configs/experiments", ".yaml"};

static const char *name_of(const struct node *item)
{
    if (item->kind == NODE_MAP)
        item = section_node(&(struct section){.map = item}, "name");
    return item && item->kind == NODE_TEXT ? item->text : NULL;
}

static bool has_name(const struct node *list, const char *name)
{
    for (size_t i = 0; name && i < list->count; i++)
        if (strcmp(name_of(list->items[i]) ?: "", name) == 0)
            return true;
    return false;
}

static const struct node **with_room(struct pool *pool, const struct node **items, size_t count,
                                     size_t more)
{
    const struct node **copy = pool_zeroed(pool, count + more, sizeof(struct node *));
    return memcpy(copy, items, count * sizeof(struct node *));
}

/* Nodes may be shared through aliases, so none is changed. */
static void join_list(struct section *section, const struct section *other, const char *key)
{
    struct pool *pool = section->pool;
    struct node more = section_list(other, key);
    if (more.count == 0)
        return;
    struct node *list = pool_zeroed(pool, 2, sizeof *list), *map = list + 1;
    *list = section_list(section, key);
    list->path = other->map->path;
    list->line = other->map->line;
    list->items = with_room(pool, list->items, list->count, more.count);
    for (size_t i = 0; i < more.count; i++)
        if (!has_name(list, name_of(more.items[i])))
            list->items[list->count++] = more.items[i];

    *map = *section->map;
    map->keys = with_room(pool, map->keys, map->count, 1);
    map->items = with_room(pool, map->items, map->count, 1);
    size_t at = 0, from = 0;
    while (at < map->count && strcmp(map->keys[at]->text, key) != 0)
        at++;
    while (strcmp(other->map->keys[from]->text, key) != 0)
        from++;
    map->keys[at] = other->map->keys[from];
    map->items[at] = list;
    map->count += at == map->count;
    section->map = map;
}

static bool read_other(const struct section *own, const struct node *name, struct section *other)
{
    *other = *own;
    other->map = catalogue_resolve(own->pool, &shipped_experiments, name, own->error);
    return other->map && (other->map->kind == NODE_MAP ||
                          fail_at(own->error, other->map, "'full' must name experiments"));
}

bool extension_join(struct section *experiment)
{
    static const char *const joined[] = {"variants", "compare", "analyses", "claims"};
    struct node files = section_list(experiment, "full");
    for (size_t i = 0; i < files.count; i++) {
        struct section other;
        if (!read_other(experiment, files.items[i], &other))
            return false;
        for (size_t key = 0; key < sizeof joined / sizeof *joined; key++)
            join_list(experiment, &other, joined[key]);
    }
    return true;
}

static bool lists(const struct section *section, const char *key, const char *name)
{
    struct node list = section_list(section, key);
    return has_name(&list, name);
}

bool extension_confine(const struct section *own, struct experiment *experiment)
{
    struct variant *first = experiment->variants, *end = first + experiment->variant_count;
    /* A baseline that nobody lists comes along with its variants, wherever they run. */
    for (struct variant *variant = first; variant < end; variant++)
        variant->is_confined = !lists(own, "variants", variant->name);
    struct node files = section_list(own, "full");
    for (size_t i = 0; i < files.count; i++) {
        struct section other;
        if (!read_other(own, files.items[i], &other))
            return false;
        for (struct variant *variant = first; variant < end; variant++)
            for (size_t a = 0; a < experiment->app_count; a++)
                if (lists(&other, "variants", variant->name) &&
                    lists(&other, "apps", experiment->apps[a].name))
                    words_add(own->pool, &variant->own_apps, experiment->apps[a].name);
    }
    return true;
}
