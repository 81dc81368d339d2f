/* The channels that a replay has made afresh, by the ids that its log has for them. */
#ifndef MEMO_CHANNELS_RENAMING_H
#define MEMO_CHANNELS_RENAMING_H

#include "impls/channels/scheduler.h"

struct renaming {
    struct new_name *slots; /* NULL while there is none */
    uint32_t mask, count;
};

void memo_renaming_add(struct run *run, struct renaming *renaming, memo_channel_id logged,
                       memo_channel_id fresh);
void memo_renaming_apply(const struct renaming *renaming, uint64_t *words, uint32_t count);
void memo_renaming_destroy(struct run *run, struct renaming *renaming);

#endif
