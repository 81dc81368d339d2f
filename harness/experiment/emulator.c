#include "harness/experiment/emulator.h"

#include <stdlib.h>
#include <string.h>

#include "harness/base/environment.h"

/* NAME=value pairs for the emulated program alone. qemu splits them at commas, and has no quotes.
 */
#define PROGRAM_VARIABLES "QEMU_SET_ENV"

const char *emulator_prefix(void)
{
    const char *prefix = getenv(EMULATOR_VARIABLE);
    return prefix && prefix[strspn(prefix, " \t")] ? prefix : NULL;
}

const char *emulator_command(struct pool *pool, const char *command)
{
    const char *prefix = emulator_prefix();
    if (!prefix || strstr(command, "$" EMULATOR_VARIABLE) ||
        strstr(command, "${" EMULATOR_VARIABLE))
        return command;
    return pool_printf(pool, "%s %s", prefix, command + strspn(command, " \t\n"));
}

void emulator_set_for_program(struct pool *pool, struct words *environment, const char *name,
                              const char *value)
{
    if (!emulator_prefix()) {
        environment_set(pool, environment, name, value);
        return;
    }
    const char *earlier = environment_get(*environment, PROGRAM_VARIABLES);
    const char *pair = pool_printf(pool, "%s=%s", name, value);
    environment_set(pool, environment, PROGRAM_VARIABLES,
                    earlier && *earlier ? pool_printf(pool, "%s,%s", earlier, pair) : pair);
    environment_set(pool, environment, name, NULL);
}

bool emulator_pass_libraries(struct pool *pool, struct words *environment, struct error *error)
{
    static const char *const names[] = {"LD_PRELOAD", "LD_AUDIT"};
    if (!emulator_prefix())
        return true;
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        const char *value = environment_get(*environment, names[i]);
        if (!value)
            continue;
        if (strchr(value, ','))
            return fail(error, "the emulator cannot pass on a comma in %s=%s", names[i], value);
        emulator_set_for_program(pool, environment, names[i], value);
    }
    return true;
}
