/* Finds the function that the program would have called without us. */
#ifndef MEMO_PRELOAD_RESOLVE_H
#define MEMO_PRELOAD_RESOLVE_H

/* Never returns NULL, and leaves errno alone. */
void *resolve_real(const char *name, const char *version);

#endif
