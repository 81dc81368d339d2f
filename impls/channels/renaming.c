#include "impls/channels/renaming.h"

struct new_name {
    memo_channel_id logged, fresh; /* 0 in an empty slot, which is no channel's id */
};

static struct new_name *slot_for(const struct renaming *renaming, uint64_t logged)
{
    uint32_t i = (uint32_t)(logged * UINT64_C(0x9e3779b97f4a7c15) >> 32) & renaming->mask;
    while (renaming->slots[i].logged && renaming->slots[i].logged != logged)
        i = (i + 1) & renaming->mask;
    return &renaming->slots[i];
}

void memo_renaming_add(struct run *run, struct renaming *renaming, memo_channel_id logged,
                       memo_channel_id fresh)
{
    if (4 * renaming->count >= renaming->mask) {
        struct renaming old = *renaming;
        renaming->mask = old.slots ? 2 * old.mask + 1 : 15;
        size_t bytes = (renaming->mask + 1) * sizeof *old.slots;
        renaming->slots = memset(run_take(run, bytes), 0, bytes);
        for (uint32_t i = 0; old.slots && i <= old.mask; i++)
            if (old.slots[i].logged)
                *slot_for(renaming, old.slots[i].logged) = old.slots[i];
        memo_renaming_destroy(run, &old);
    }
    *slot_for(renaming, logged) = (struct new_name){logged, fresh};
    renaming->count++;
}

void memo_renaming_apply(const struct renaming *renaming, uint64_t *words, uint32_t count)
{
    for (uint32_t i = 0; renaming->count && i < count; i++) {
        const struct new_name *slot = slot_for(renaming, words[i]);
        if (slot->logged)
            words[i] = slot->fresh;
    }
}

void memo_renaming_destroy(struct run *run, struct renaming *renaming)
{
    if (renaming->slots)
        run_give(run, renaming->slots, (renaming->mask + 1) * sizeof *renaming->slots);
}
