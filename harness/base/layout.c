#include "harness/base/layout.h"

#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>

#include "harness/base/alloc.h"
#include "harness/base/exit_status.h"

char *layout_path(const char *relative)
{
    char *program = realpath("/proc/self/exe", NULL);
    if (!program) {
        perror("memobench: cannot find its own files through /proc/self/exe");
        exit(STATUS_CANNOT_RUN);
    }
    char *path = alloc_printf("%s/%s", dirname(dirname(program)), relative);
    free(program);
    return path;
}
