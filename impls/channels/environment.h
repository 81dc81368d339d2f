/* What a run takes from the environment, and gives to the process's line of MEMO_STATS. */
#ifndef MEMO_CHANNELS_ENVIRONMENT_H
#define MEMO_CHANNELS_ENVIRONMENT_H

#include "impls/channels/memo_channels.h"

/* Checks the program's settings, and lets the variables replace them. Returns a bad one, or NULL.
 */
const char *memo_channels_configure(struct memo_run_settings *settings);
void memo_channels_count(const char *routine, const struct memo_call_counts *counts);

#endif
