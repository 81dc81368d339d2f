/* Sets of CPUs as the kernel writes them: "0-3,8", or "0 1 2 3". */
#ifndef HARNESS_MACHINE_CPU_LIST_H
#define HARNESS_MACHINE_CPU_LIST_H

#include <sched.h>
#include <stdbool.h>

#include "harness/base/pool.h"

#define CPU_FOLDER "/sys/devices/system/cpu"

/* False for an empty list, and for a CPU from CPU_SETSIZE on. */
bool cpu_list_parse(const char *text, cpu_set_t *cpus);

/* Empty if the file is missing or holds no list. */
cpu_set_t cpu_list_read(struct pool *pool, const char *path);

const char *cpu_list_format(struct pool *pool, const cpu_set_t *cpus);

bool cpu_list_overlaps(const cpu_set_t *some, const cpu_set_t *others);

#endif
