#include "harness/experiment/prebuilt.h"

#include "harness/base/files.h"
#include "harness/results/json_file.h"
#include "harness/results/json_text.h"

enum {
    MAX_TOOLCHAIN_MIB = 1
};

const char *prebuilt_name(const struct variant *variant)
{
    return variant_changes_build(variant) ? variant->name : PLAIN_VARIANT;
}

const char *prebuilt_path(struct pool *pool, const struct app *app, const char *name)
{
    return path_join(pool, path_join(pool, app->folder, app->prebuilt), name);
}

void prebuilt_describe(struct pool *pool, const struct app *app, json_t *description)
{
    const char *path = prebuilt_path(pool, app, PREBUILT_TOOLCHAIN);
    struct error error;
    json_t *stored = json_file_read(path, MAX_TOOLCHAIN_MIB, &error), *value;
    if (!stored && path_exists(path))
        json_set_text(description, PREBUILT_TOOLCHAIN, error.message);
    const char *key;
    json_object_foreach(stored, key, value) if (json_is_string(value))
        json_object_set(description, key, value);
    json_decref(stored);
}
