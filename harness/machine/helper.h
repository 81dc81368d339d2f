/* The only code that runs under sudo. It starts no program, and reads no experiment. */
#ifndef HARNESS_MACHINE_HELPER_H
#define HARNESS_MACHINE_HELPER_H

#include <linux/perf_event.h>
#include <sys/types.h>

#include "harness/base/error.h"

#define HELPER_COMMAND "pin-helper"

/* Connects to the harness's abstract socket, and leaves a process in the background that serves
 * it, and restores the machine when it is told to or the socket closes. */
bool helper_start(const char *socket_name, struct error *error);

/* Whether it opens this counter for `user`. */
bool helper_may_count(const struct perf_event_attr *attributes, pid_t pid, uid_t user);

#endif
