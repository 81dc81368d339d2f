#include "harness/meters/access.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

struct meter_access meter_access;

int access_open_file_directly(const char *path)
{
    const char *root = getenv("MEMOBENCH_SYSROOT");
    char whole[PATH_MAX];
    if (snprintf(whole, sizeof whole, "%s%s", root ? root : "", path) >= (int)sizeof whole) {
        errno = ENAMETOOLONG;
        return -1;
    }
    return open(whole, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
}

static int open_event_directly(const struct perf_event_attr *attr, pid_t pid, int cpu, int group_fd)
{
    struct perf_event_attr copy = *attr; /* the kernel writes to it when it refuses the size */
    return (int)syscall(SYS_perf_event_open, &copy, pid, cpu, group_fd, PERF_FLAG_FD_CLOEXEC);
}

int access_open_event(const struct perf_event_attr *attr, pid_t pid, int cpu, int group_fd)
{
    return meter_access.open_event ? meter_access.open_event(attr, pid, cpu, group_fd)
                                   : open_event_directly(attr, pid, cpu, group_fd);
}
