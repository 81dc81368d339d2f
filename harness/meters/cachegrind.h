/* Simulated cache misses: a run under valgrind's cachegrind, which is never timed. */
#ifndef HARNESS_METERS_CACHEGRIND_H
#define HARNESS_METERS_CACHEGRIND_H

#include "harness/base/error.h"
#include "harness/meters/meter.h"

#define CACHEGRIND_CACHES "32 KiB first levels and an 8 MiB last level"

/* What goes between `valgrind` and the program. The results go into `folder`, a plain word. */
struct words cachegrind_options(struct pool *pool, const char *folder);

/* Adds up all processes. */
bool cachegrind_read(const char *folder, struct readings *readings, struct error *error);

/* Why valgrind could not run the program, if its logs tell; else NULL. */
const char *cachegrind_complaint(struct pool *pool, const char *folder);

/* Declares the metrics that no counter gives. Only those may join a sample. */
void cachegrind_declare(struct run *run);

#endif
