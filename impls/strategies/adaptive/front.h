/*
 * Copies of the entries in use, direct-mapped, for a small set that is called in no order: one
 * load, where index and log take two in a row. Every slot always holds a true entry.
 */
#ifndef MEMO_STRATEGIES_ADAPTIVE_FRONT_H
#define MEMO_STRATEGIES_ADAPTIVE_FRONT_H

#include "impls/strategies/adaptive/log.h"

enum {
    MEMO_FRONT_SLOTS_PER_ENTRY = 16,
    MEMO_FRONT_LEAST_BITS = 8,
    MEMO_FRONT_MOST_BYTES = 3 << 19
};

struct memo_front {
    uint64_t *slots;
    uint32_t shift; /* 64 less the bits of a slot's number */
};

MEMO_INLINE uint64_t *memo_front_slot(const struct memo_front *front, struct memo_shape shape,
                                      uint64_t hash)
{
    return front->slots + (size_t)(hash >> front->shift) * memo_stride(shape);
}

static inline uint32_t memo_front_size(const struct memo_front *front)
{
    return front->slots ? UINT32_C(1) << (64 - front->shift) : 0;
}

static inline uint32_t memo_front_size_for(const struct memo_log *log, struct memo_shape shape)
{
    uint32_t size = 1 << MEMO_FRONT_LEAST_BITS;
    while (size / MEMO_FRONT_SLOTS_PER_ENTRY < log->count &&
           2 * memo_entries_bytes(shape, size) <= MEMO_FRONT_MOST_BYTES)
        size *= 2;
    return size;
}

/* Needs a log that is not empty, and a size above the present one. */
static inline void memo_front_build(struct memo_front *front, const struct memo_log *log,
                                    struct memo_shape shape, struct memo_account *account,
                                    uint32_t size)
{
    void *slots = memo_remap(account, front->slots,
                             memo_entries_bytes(shape, memo_front_size(front)),
                             memo_entries_bytes(shape, size));
    if (!slots)
        return;
    front->slots = (uint64_t *)slots;
    front->shift = 64 - (uint32_t)__builtin_ctz(size);
    for (size_t i = 0; i < size; i++)
        memcpy(front->slots + i * memo_stride(shape), log->entries, memo_entries_bytes(shape, 1));
    for (uint32_t position = memo_smaller(log->count, size); position--;)
        memcpy(memo_front_slot(front, shape, memo_log_hash(log, shape, position)),
               memo_log_entry(log, shape, position), memo_entries_bytes(shape, 1));
}

static inline void memo_front_release(struct memo_front *front, struct memo_shape shape,
                                      struct memo_account *account)
{
    memo_unmap(account, front->slots, memo_entries_bytes(shape, memo_front_size(front)));
    front->slots = NULL;
}

#endif
