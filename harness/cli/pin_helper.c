/* What --pin runs under sudo. */
#include <stdio.h>
#include <stdlib.h>

#include "harness/cli/command.h"
#include "harness/cli/message.h"
#include "harness/machine/helper.h"

static int run(int argc, char **argv)
{
    struct error error = {"this command is for --pin to start"};
    if (argc == 3 && setenv("MEMOBENCH_SYSROOT", argv[2], 1) == 0 && helper_start(argv[1], &error))
        return STATUS_OK;
    return message_refuse(argv[0], &error);
}

const struct command pin_helper_command = {
    .name = HELPER_COMMAND,
    .help = "Usage: memobench " HELPER_COMMAND " SOCKET SYSROOT\n\n"
            "The helper that --pin starts under sudo; see docs/machine.md.\n",
    .run = run,
};
