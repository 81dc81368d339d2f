/* How meters open what may need rights. A privileged helper, or a test, can stand in. */
#ifndef HARNESS_METERS_ACCESS_H
#define HARNESS_METERS_ACCESS_H

#include <linux/perf_event.h>
#include <sys/types.h>

/* Each returns a close-on-exec descriptor, or -1 with errno set. They are called only while the
 * meters are being opened. A NULL member means that this process does it itself. */
struct meter_access {
    int (*open_file)(const char *path); /* to read; the path is as on a real machine: "/sys/..." */
    /* As perf_event_open. `pid` is the harness's, the launcher's, or -1 with a CPU; never 0. */
    int (*open_event)(const struct perf_event_attr *attr, pid_t pid, int cpu, int group_fd);
};

extern struct meter_access meter_access;

/* With this process's own rights, and under MEMOBENCH_SYSROOT. */
int access_open_file_directly(const char *path);

/* Through meter_access. */
int access_open_event(const struct perf_event_attr *attr, pid_t pid, int cpu, int group_fd);

#endif
