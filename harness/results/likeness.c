#include "harness/results/likeness.h"

#include <stdlib.h>
#include <string.h>

#include "harness/base/alloc.h"

static const char *const machine_keys[] = {"cpu", "architecture", "libm", "governor", "clocks"};

static bool same(const char *place, json_t *one, json_t *other, struct error *error);

static bool same_member(const char *place, const char *key, json_t *one, json_t *other,
                        struct error *error)
{
    char *inner = alloc_printf("%s.%s", place, key);
    bool ok = same(inner, json_object_get(one, key), json_object_get(other, key), error);
    free(inner);
    return ok;
}

static bool same_members(const char *place, json_t *one, json_t *other, struct error *error)
{
    json_t *keys = json_copy(one), *value;
    const char *key;
    bool ok = true;
    json_object_update(keys, other);
    json_object_foreach(keys, key, value)
    {
        if (ok && strcmp(key, "source") != 0 && strcmp(key, "index") != 0)
            ok = same_member(place, key, one, other, error);
    }
    json_decref(keys);
    return ok;
}

static bool same_items(const char *place, json_t *one, json_t *other, struct error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && (i < json_array_size(one) || i < json_array_size(other)); i++) {
        char *inner = alloc_printf("%s[%zu]", place, i);
        ok = same(inner, json_array_get(one, i), json_array_get(other, i), error);
        free(inner);
    }
    return ok;
}

static bool same(const char *place, json_t *one, json_t *other, struct error *error)
{
    if (json_is_object(one) && json_is_object(other))
        return same_members(place, one, other, error);
    if (json_is_array(one) && json_is_array(other))
        return same_items(place, one, other, error);
    if (one == other || json_equal(one, other))
        return true;
    char *first = json_dumps(one, JSON_ENCODE_ANY), *second = json_dumps(other, JSON_ENCODE_ANY);
    error_set(error, "%s is %.200s, not %.200s", place, second ? second : "absent",
              first ? first : "absent");
    free(first);
    free(second);
    return false;
}

bool likeness_of_experiments(const struct run *one, const struct run *other, struct error *error)
{
    if (one->smoke != other->smoke)
        return fail(error, "only one of the two is a smoke run");
    return same("experiment", one->experiment, other->experiment, error);
}

bool likeness_of_machines(const struct run *one, const struct run *other, struct error *error)
{
    const char *first = one->emulator ? one->emulator : "none";
    const char *second = other->emulator ? other->emulator : "none";
    if (strcmp(first, second) != 0)
        return fail(error, "the emulator is %s, not %s", second, first);
    for (size_t i = 0; i < sizeof machine_keys / sizeof *machine_keys; i++)
        if (!same_member("machine", machine_keys[i], one->machine, other->machine, error))
            return false;
    return same("toolchain", one->toolchain, other->toolchain, error);
}
