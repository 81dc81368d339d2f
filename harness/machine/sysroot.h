/*
 * The one layer that reads what /sys, /proc and /etc say about the machine. MEMOBENCH_SYSROOT
 * points it at a copy of those trees. Paths are given, and returned, as on a real machine.
 */
#ifndef HARNESS_MACHINE_SYSROOT_H
#define HARNESS_MACHINE_SYSROOT_H

#include <stdbool.h>

#include "harness/base/pool.h"

/* The file's text (up to 4 MiB) without its final line end, or NULL if it cannot be read. */
const char *sysroot_read(struct pool *pool, const char *path);

bool sysroot_exists(struct pool *pool, const char *path);

struct words sysroot_glob(struct pool *pool, const char *pattern);

/* Where the file really lies. */
const char *sysroot_path(struct pool *pool, const char *path);

bool sysroot_is_copy(void);

/* The decimal number that the file begins with, or `otherwise`. */
long long sysroot_number(struct pool *pool, const char *path, long long otherwise);

#endif
