#include "harness/cli/hand_over.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/exit_status.h"
#include "harness/base/layout.h"
#include "harness/cli/message.h"

int hand_over(char **argv, const char *program, const char *remedy)
{
    char *path = layout_path(program);
    execv(path, argv);
    if (errno == ENOENT)
        message_print(argv[0], "it was not built; %s", remedy);
    else
        message_print(argv[0], "cannot run %s: %s", path, strerror(errno));
    free(path);
    return STATUS_CANNOT_RUN;
}
