/* Calls and hits, as the processes of a counting run report them. */
#ifndef HARNESS_EXPERIMENT_COUNTS_H
#define HARNESS_EXPERIMENT_COUNTS_H

#include "harness/base/error.h"
#include "harness/results/run.h"

/* Names the file to which each process appends one line of JSON. */
#define COUNTS_VARIABLE "MEMO_STATS"
/* Asks for the further counts from which a speedup is predicted. */
#define PROFILE_VARIABLE "MEMO_PROFILE"

/* Adds each process's counts to `*functions`, which may be NULL. No file means that nothing counts;
 * a bad line leaves no counts. */
bool counts_read(const char *path, json_t **functions, struct error *error);

/* Whether some function was counted in the detail that the model needs. */
bool counts_can_be_profiled(const struct run_row *row);

/* Gives each of the row's functions, as "profile", its counts from a run with PROFILE_VARIABLE. */
void counts_add_profile(const char *path, struct run_row *row);

/* Adds to the profiles, as "call_share", what sampling_find_shares found. */
void counts_add_shares(json_t *shares, struct run_row *row);

#endif
