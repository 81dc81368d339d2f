/* Adds a running routine's events to its record. A record that grows too long is abandoned. */
#ifndef MEMO_CHANNELS_RECORDER_H
#define MEMO_CHANNELS_RECORDER_H

#include "impls/channels/logging.h"

/* An event of one value and no outcome. Returns it, for its other members, or NULL. */
struct event *memo_record_plain(struct memo_task *task, enum event_kind kind, const void *value,
                                uint32_t bytes);
/* Before the arms are tried. */
void memo_record_sync(struct memo_task *task, const struct memo_arm *arms, uint32_t count,
                      const int *chosen);
/* When the callee has finished, and before its result is handed over. */
void memo_record_call(struct run *run, struct frame *caller, struct entry *callee, uint32_t place);
/* Takes the present event's outcome from the state. */
void memo_record_outcome(struct frame *frame, uint32_t chosen);

#endif
