/* Running cross-built programs under the qemu-user command that MEMOBENCH_EMULATOR holds. */
#ifndef HARNESS_EXPERIMENT_EMULATOR_H
#define HARNESS_EXPERIMENT_EMULATOR_H

#include "harness/base/error.h"
#include "harness/base/pool.h"

#define EMULATOR_VARIABLE "MEMOBENCH_EMULATOR"

/* The emulator's command line, or NULL when programs run by themselves. */
const char *emulator_prefix(void);

/* `command` behind the prefix, unless it places $MEMOBENCH_EMULATOR itself. */
const char *emulator_command(struct pool *pool, const char *command);

/* Sets a variable that the program's loader must see and the emulator's own must not. `value`
 * holds no comma. Without an emulator this is environment_set. */
void emulator_set_for_program(struct pool *pool, struct words *environment, const char *name,
                              const char *value);

/* Does that for the variables of `environment` that load libraries. */
bool emulator_pass_libraries(struct pool *pool, struct words *environment, struct error *error);

#endif
