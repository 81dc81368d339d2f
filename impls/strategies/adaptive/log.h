/*
 * adaptive's entries, in the order of their first use, and an index that finds one by its hash.
 *
 * The index is probed linearly and is at most half full. A slot is 0, or a position in the log
 * XORed with a tag: further bits of the hash above, and all ones below. So `slot ^ tag` is below
 * `count` only where the tag matches, and one comparison also rules out an empty slot.
 */
#ifndef MEMO_STRATEGIES_ADAPTIVE_LOG_H
#define MEMO_STRATEGIES_ADAPTIVE_LOG_H

#include "impls/core/strategy.h"

enum {
    MEMO_LOG_FIRST_CAPACITY = 256,
    MEMO_LOG_SMALL_CAPACITY = 1 << 14, /* up to here: growth in fours, and a sparser index */
    MEMO_LOG_MOST_CAPACITY = 1 << 26,
    MEMO_LOG_SPILL_SLOTS = 32, /* after the last home slot, so that probing never wraps */
    MEMO_LOG_HUGE_BYTES = 2 << 20
};

struct memo_log {
    uint64_t *entries; /* each a key, then its value */
    uint32_t *index;
    uint32_t count;
    uint32_t homes;     /* the slots at which probing may start */
    uint32_t slot_mask; /* slots - 1 */
    uint32_t capacity;  /* 0 while nothing is mapped */
    size_t entry_bytes; /* as mapped, which a refused growth can leave above the capacity */
};

struct memo_probe {
    uint32_t home, tag;
};

MEMO_INLINE size_t memo_log_stride(struct memo_shape shape)
{
    return (size_t)shape.key_words + shape.value_words;
}

MEMO_INLINE uint64_t *memo_log_entry(const struct memo_log *log, struct memo_shape shape,
                                     uint32_t position)
{
    return log->entries + position * memo_log_stride(shape);
}

MEMO_INLINE struct memo_probe memo_log_probe(const struct memo_log *log, uint64_t hash)
{
    uint64_t scaled = (hash >> 32) * log->homes;
    struct memo_probe probe = {(uint32_t)(scaled >> 32), (uint32_t)scaled | log->slot_mask};
    return probe;
}

static inline void memo_log_init(struct memo_log *log)
{
    static const uint32_t no_index[4] = {0}; /* never written: there is no room to add to */
    memset(log, 0, sizeof *log);
    log->index = (uint32_t *)no_index;
    log->slot_mask = 1;
}

MEMO_INLINE uint32_t memo_smaller(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

/*
 * Where the key probably is; `count` or more if none of its first four slots has its tag. There is
 * no branch: one that waits for a slot and is then mispredicted would stop the cache misses of
 * successive calls from overlapping.
 */
MEMO_INLINE uint32_t memo_log_guess(const struct memo_log *log, uint64_t hash)
{
    struct memo_probe probe = memo_log_probe(log, hash);
    const uint32_t *slot = log->index + probe.home;
    return memo_smaller(memo_smaller(slot[0] ^ probe.tag, slot[1] ^ probe.tag),
                        memo_smaller(slot[2] ^ probe.tag, slot[3] ^ probe.tag));
}

/* The key's slot, or the empty one where it would go. The last slot is never filled. */
MEMO_INLINE uint32_t *memo_log_slot(const struct memo_log *log, struct memo_shape shape,
                                    const uint64_t *key, struct memo_probe probe)
{
    uint32_t *slot = log->index + probe.home;
    while (*slot && ((*slot ^ probe.tag) >= log->count ||
                     !memo_words_equal(memo_log_entry(log, shape, *slot ^ probe.tag), key,
                                       shape.key_words)))
        slot++;
    return slot;
}

MEMO_INLINE uint64_t *memo_log_find(const struct memo_log *log, struct memo_shape shape,
                                    const uint64_t *key, uint64_t hash)
{
    struct memo_probe probe = memo_log_probe(log, hash);
    uint32_t slot = *memo_log_slot(log, shape, key, probe);
    return slot ? memo_log_entry(log, shape, slot ^ probe.tag) : NULL;
}

/* Needs count < capacity. Returns the new entry, or NULL if the key is there or finds no slot. */
MEMO_INLINE uint64_t *memo_log_add(struct memo_log *log, struct memo_shape shape,
                                   const uint64_t *key, const uint64_t *value, uint64_t hash)
{
    struct memo_probe probe = memo_log_probe(log, hash);
    uint32_t *slot = memo_log_slot(log, shape, key, probe);
    if (memo_unlikely(*slot || slot == log->index + log->slot_mask))
        return NULL;
    uint64_t *entry = memo_log_entry(log, shape, log->count);
    memo_words_copy(entry, key, shape.key_words);
    memo_words_copy(entry + shape.key_words, value, shape.value_words);
    *slot = probe.tag ^ log->count++;
    return entry;
}

MEMO_INLINE struct memo_probe memo_log_probe_at(const struct memo_log *log, struct memo_shape shape,
                                                uint32_t position)
{
    return memo_log_probe(log, memo_hash(memo_log_entry(log, shape, position), shape.key_words));
}

/* Removing the newest first undoes each insertion exactly, so no probe sequence is broken. */
static inline void memo_log_truncate(struct memo_log *log, struct memo_shape shape, uint32_t count)
{
    while (log->count > count) {
        struct memo_probe probe = memo_log_probe_at(log, shape, --log->count);
        uint32_t *slot = log->index + probe.home;
        while (*slot && *slot != (probe.tag ^ log->count))
            slot++;
        *slot = 0;
    }
}

static inline void memo_log_fill_index(struct memo_log *log, struct memo_shape shape)
{
    const uint32_t ahead = 16;
    for (uint32_t position = 0; position < log->count; position++) {
        if (position + ahead < log->count)
            __builtin_prefetch(log->index + memo_log_probe_at(log, shape, position + ahead).home);
        struct memo_probe probe = memo_log_probe_at(log, shape, position);
        uint32_t *slot = log->index + probe.home;
        while (*slot)
            slot++;
        if (slot != log->index + log->slot_mask)
            *slot = probe.tag ^ position;
    }
}

static inline size_t memo_log_index_bytes(const struct memo_log *log)
{
    return log->capacity ? ((size_t)log->slot_mask + 1) * sizeof *log->index : 0;
}

static inline void *memo_log_remap(struct memo_account *account, void *old, size_t old_bytes,
                                   size_t bytes)
{
    void *memory = memo_remap(account, old_bytes ? old : NULL, old_bytes, bytes);
    if (memory && bytes >= MEMO_LOG_HUGE_BYTES)
        memo_prefer_huge_pages(memory, bytes);
    return memory;
}

/* May move the entries, even when it fails. */
static inline bool memo_log_grow(struct memo_log *log, struct memo_shape shape,
                                 struct memo_account *account)
{
    uint32_t capacity = !log->capacity                            ? (uint32_t)MEMO_LOG_FIRST_CAPACITY
                        : log->capacity < MEMO_LOG_SMALL_CAPACITY ? 4 * log->capacity
                                                                  : 2 * log->capacity;
    uint32_t slots = (capacity <= MEMO_LOG_SMALL_CAPACITY ? 4 : 2) * capacity;
    uint64_t entry_bytes = (uint64_t)capacity * memo_log_stride(shape) * sizeof(uint64_t);
    size_t old_index_bytes = memo_log_index_bytes(log), index_bytes = slots * sizeof(uint32_t);
    if (capacity > MEMO_LOG_MOST_CAPACITY || entry_bytes > account->budget->limit_bytes ||
        !memo_within_share(account, (size_t)entry_bytes - log->entry_bytes + index_bytes -
                                        old_index_bytes))
        return false;
    void *entries = memo_log_remap(account, log->entries, log->entry_bytes, (size_t)entry_bytes);
    if (!entries)
        return false;
    log->entries = (uint64_t *)entries;
    log->entry_bytes = (size_t)entry_bytes;
    void *index = memo_log_remap(account, log->index, old_index_bytes, index_bytes);
    if (!index)
        return false;
    log->capacity = capacity;
    if (index_bytes == old_index_bytes)
        return true;
    /* Written before it is read, or each page would fault twice: to read zeros, and to write. */
    log->index = (uint32_t *)memset(index, 0, index_bytes);
    log->slot_mask = slots - 1;
    log->homes = slots - MEMO_LOG_SPILL_SLOTS;
    memo_log_fill_index(log, shape);
    return true;
}

static inline void memo_log_release(struct memo_log *log, struct memo_account *account)
{
    memo_unmap(account, log->entries, log->entry_bytes);
    if (log->capacity)
        memo_unmap(account, log->index, memo_log_index_bytes(log));
    memo_log_init(log);
}

#endif
