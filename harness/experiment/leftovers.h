/* Telling the folders of a live run from those that a killed one left. The kernel drops a lock
 * however its process ends. */
#ifndef HARNESS_EXPERIMENT_LEFTOVERS_H
#define HARNESS_EXPERIMENT_LEFTOVERS_H

#include <stdbool.h>

/* False if another process holds it. *fd is then -1, as it is on a file system without locks. */
bool leftovers_lock(const char *folder, int *fd);

/* Locks a scratch folder, and marks it as one that may go once the lock has. Returns the lock. */
int leftovers_claim_scratch(const char *folder);

/* Removes this user's abandoned scratch folders from the folder that holds `scratch`. */
void leftovers_remove_beside(const char *scratch);

#endif
