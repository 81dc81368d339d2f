/*
 * Performs a log's events in place of the routine's code. Each is the real operation, so a replay
 * can do only what the routine could have done, and blocks only where the routine would.
 */
#ifndef MEMO_CHANNELS_REPLAY_H
#define MEMO_CHANNELS_REPLAY_H

#include "impls/channels/logging.h"

/* Until the task's turn ends, its frame changes, or the routine's own code is needed. */
void memo_replay(struct memo_task *task);

/* Once the present event has had its outcome: decides whether the call is replayed from here. */
void memo_settle_outcome(struct memo_task *task);

#endif
