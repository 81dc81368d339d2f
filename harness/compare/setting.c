#include "harness/compare/setting.h"

#include "harness/results/fields.h"

#include <string.h>

static void add_if_different(struct pool *pool, struct words *differences, const char *what,
                             const char *old, const char *new)
{
    old = old ? old : "not known";
    new = new ? new : "not known";
    if (strcmp(old, new) != 0)
        words_add(pool, differences,
                  pool_printf(pool, "another %s ('%s', then '%s')", what, old, new));
}

/* Flags are part of the change under test. */
static bool names_a_tool(const char *key)
{
    return !strstr(key, "FLAGS") && strcmp(key, "LDLIBS") != 0 && strcmp(key, "LD_PRELOAD") != 0;
}

struct words setting_differences(struct pool *pool, const struct run *old_run,
                                 const struct run *new_run)
{
    static const struct {
        const char *key, *what;
    } of_machine[] = {{"cpu", "CPU"}, {"architecture", "architecture"}, {"libm", "libm"}};
    struct words differences = {0};
    for (size_t i = 0; i < sizeof of_machine / sizeof *of_machine; i++)
        add_if_different(pool, &differences, of_machine[i].what,
                         field_text(old_run->machine, of_machine[i].key),
                         field_text(new_run->machine, of_machine[i].key));

    /* A compiler that only one run lists belongs to rows that only it has. */
    const char *key;
    json_t *old;
    json_object_foreach(old_run->toolchain, key, old)
    {
        const char *new = field_text(new_run->toolchain, key);
        if (new &&names_a_tool(key))
            add_if_different(pool, &differences, pool_printf(pool, "compiler or library, %s", key),
                             json_string_value(old), new);
    }
    return differences;
}
