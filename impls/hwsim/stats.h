/* Reads a MEMO_STATS file of the strategy hardware or hybrid, and the files beside it. */
#ifndef MEMO_HWSIM_STATS_H
#define MEMO_HWSIM_STATS_H

#include <jansson.h>

/* {"j0": {"calls": 9.0, ...}, ...}, summed over the file's processes. On a fault it exits. */
json_t *hwsim_read_stats(const char *path);

/* The one document of a file in UTF-8. On a fault it exits. */
json_t *hwsim_read_json(const char *path, size_t most_bytes);

/* An object of numbers from 0 to 1, by function. Exits with a message if the file is none. */
json_t *hwsim_read_shares(const char *path);

#endif
