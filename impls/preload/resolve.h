/* Finds the function that the program would have called without us. */
#ifndef MEMO_PRELOAD_RESOLVE_H
#define MEMO_PRELOAD_RESOLVE_H

#include <stdbool.h>

/*
 * Resolving takes the loader's lock and resets dlerror, which is harmless only before main. So
 * where the program itself links libm, every function is resolved then.
 */
bool resolve_can_be_early(void);

/* NULL if no object after ours has the function. */
void *resolve_early(const char *name, const char *version);

/* At the first call. Never returns NULL, and leaves errno alone. */
void *resolve_late(const char *name, const char *version);

#endif
