/*
 * adaptive's entries, in the order of their first use, with their index.
 *
 * An index of every entry would outgrow the cache, and then costs more on each miss than most
 * functions do. So a long log is indexed thinly until calls are seen to come in no order: it has
 * its anchors (one hash in eight), and the places where runs of calls are known to begin. A run
 * that begins elsewhere misses until its first anchor, and that place is then added.
 */
#ifndef MEMO_STRATEGIES_ADAPTIVE_LOG_H
#define MEMO_STRATEGIES_ADAPTIVE_LOG_H

#include "impls/strategies/adaptive/index.h"

enum {
    MEMO_FIRST_ENTRIES = 256,
    MEMO_SHORT_LOG = 1 << 14, /* entries below this are always indexed */
    MEMO_ANCHOR_SPACING = 8,
    MEMO_LONG_RUN = 32
};

struct memo_log {
    uint64_t *entries; /* each a key, then its value */
    struct memo_index index;
    uint32_t count;
    uint32_t capacity;
    uint32_t indexed_below; /* MEMO_SHORT_LOG, or MEMO_MOST_POSITIONS once the index is whole */
};

MEMO_INLINE size_t memo_stride(struct memo_shape shape)
{
    size_t words = (size_t)shape.key_words + shape.value_words;
    if (!words)
        __builtin_unreachable();
    return words;
}

MEMO_INLINE size_t memo_entries_bytes(struct memo_shape shape, size_t entries)
{
    return entries * memo_stride(shape) * sizeof(uint64_t);
}

MEMO_INLINE uint64_t *memo_log_entry(const struct memo_log *log, struct memo_shape shape,
                                     uint32_t position)
{
    return log->entries + position * memo_stride(shape);
}

static inline uint32_t memo_log_position(const struct memo_log *log, struct memo_shape shape,
                                         const uint64_t *entry)
{
    return (uint32_t)((size_t)(entry - log->entries) / memo_stride(shape));
}

MEMO_INLINE uint64_t memo_log_hash(const struct memo_log *log, struct memo_shape shape,
                                   uint32_t position)
{
    return memo_hash(memo_log_entry(log, shape, position), shape.key_words);
}

static inline void memo_log_init(struct memo_log *log)
{
    memset(log, 0, sizeof *log);
    memo_index_init(&log->index);
    log->indexed_below = MEMO_SHORT_LOG;
}

MEMO_INLINE bool memo_log_is_thin(const struct memo_log *log)
{
    return log->count > log->indexed_below;
}

/* From bits that choose neither the slot nor the watcher's slice. */
MEMO_INLINE bool memo_log_must_index(const struct memo_log *log, uint32_t position, uint64_t hash)
{
    return position < log->indexed_below ||
           (uint32_t)(hash ^ hash >> 29) * UINT32_C(0x9e3779b1) <= UINT32_MAX / MEMO_ANCHOR_SPACING;
}

MEMO_INLINE const uint64_t *memo_log_find(const struct memo_log *log, struct memo_shape shape,
                                          const uint64_t *key, uint64_t hash)
{
    struct memo_probe probe = memo_index_probe(&log->index, hash);
    if (memo_likely(memo_index_guess(probe) >= log->count && memo_index_ends_soon(probe)))
        return NULL;
    for (; *probe.slot; probe.slot++) {
        uint32_t position = *probe.slot ^ probe.tag;
        if (position < log->count &&
            memo_words_equal(memo_log_entry(log, shape, position), key, shape.key_words))
            return memo_log_entry(log, shape, position);
    }
    return NULL;
}

MEMO_INLINE bool memo_log_index_is_full(const struct memo_log *log)
{
    /* A small index is kept sparser: that is cheap, and the first guess is then always right. */
    uint32_t size = memo_index_size(&log->index);
    return log->index.filled >= (size < 4 * MEMO_SHORT_LOG ? size / 4 : size / 2);
}

/* Needs count < capacity and an index that is not full. */
MEMO_INLINE void memo_log_add(struct memo_log *log, struct memo_shape shape, const uint64_t *key,
                              const uint64_t *value, uint64_t hash, bool always_index)
{
    uint64_t *entry = memo_log_entry(log, shape, log->count);
    memo_words_copy(entry, key, shape.key_words);
    memo_words_copy(entry + shape.key_words, value, shape.value_words);
    if (always_index || memo_log_must_index(log, log->count, hash))
        memo_index_add(&log->index, memo_index_probe(&log->index, hash), log->count);
    log->count++;
}

static inline void memo_log_truncate(struct memo_log *log, struct memo_shape shape, uint32_t count)
{
    while (log->count > count) {
        log->count--;
        memo_index_remove(&log->index, memo_log_hash(log, shape, log->count), log->count);
    }
}

/*
 * `found` was reached through the index just after the newest `fresh` entries were stored. Those of
 * them that repeat the entries before it are dropped, and the start of that run is indexed.
 */
static inline void memo_log_rejoin(struct memo_log *log, struct memo_shape shape,
                                   const uint64_t *found, uint32_t fresh)
{
    uint32_t position = memo_log_position(log, shape, found), copies = 0;
    fresh = memo_smaller(memo_smaller(fresh, position), log->count - 1 - position);
    while (copies < fresh &&
           memo_words_equal(memo_log_entry(log, shape, position - 1 - copies),
                            memo_log_entry(log, shape, log->count - 1 - copies), shape.key_words))
        copies++;
    memo_log_truncate(log, shape, log->count - copies);
    if (!copies || memo_log_index_is_full(log))
        return;
    uint32_t start = position - copies;
    uint64_t hash = memo_log_hash(log, shape, start);
    if (!memo_log_find(log, shape, memo_log_entry(log, shape, start), hash))
        memo_index_add(&log->index, memo_index_probe(&log->index, hash), start);
}

/* Builds the index anew, in at least `size` slots. Indexing every entry drops their copies. */
static inline bool memo_log_reindex(struct memo_log *log, struct memo_shape shape,
                                    struct memo_account *account, uint32_t size,
                                    uint32_t indexed_below)
{
    const uint32_t ahead = 16, count = log->count;
    bool drops_copies = indexed_below > log->indexed_below;
    if (!memo_index_reset(&log->index, account, size))
        return false;
    log->indexed_below = indexed_below;
    log->count = 0;
    for (uint32_t position = 0; position < count; position++) {
        if (position + ahead < memo_smaller(count, indexed_below))
            __builtin_prefetch(
                memo_index_probe(&log->index, memo_log_hash(log, shape, position + ahead)).slot);
        const uint64_t *entry = memo_log_entry(log, shape, position);
        uint64_t hash = memo_hash(entry, shape.key_words);
        if (drops_copies && memo_log_find(log, shape, entry, hash))
            continue;
        if (log->count != position)
            memcpy(memo_log_entry(log, shape, log->count), entry, memo_entries_bytes(shape, 1));
        if (memo_log_must_index(log, log->count, hash))
            memo_index_add(&log->index, memo_index_probe(&log->index, hash), log->count);
        log->count++;
    }
    return true;
}

static inline bool memo_log_index_all(struct memo_log *log, struct memo_shape shape,
                                      struct memo_account *account)
{
    uint32_t size = memo_index_size(&log->index);
    while (size / 2 < log->count)
        size *= 2;
    return memo_log_reindex(log, shape, account, size, MEMO_MOST_POSITIONS);
}

/* Makes room for one more entry. May move the entries, even when it fails. */
static inline bool memo_log_grow(struct memo_log *log, struct memo_shape shape,
                                 struct memo_account *account)
{
    if (log->count == log->capacity) {
        uint32_t capacity = !log->count                   ? (uint32_t)MEMO_FIRST_ENTRIES
                            : log->count < MEMO_SHORT_LOG ? 4 * log->count
                                                          : 2 * log->count;
        if (capacity > MEMO_MOST_POSITIONS ||
            capacity > account->budget->limit_bytes / memo_entries_bytes(shape, 1))
            return false;
        void *entries = memo_remap(account, log->entries, memo_entries_bytes(shape, log->capacity),
                                   memo_entries_bytes(shape, capacity));
        if (!entries)
            return false;
        log->entries = (uint64_t *)entries;
        log->capacity = capacity;
    }
    uint32_t size = memo_index_size(&log->index);
    size = !size ? 4 * MEMO_FIRST_ENTRIES : size <= 4 * MEMO_SHORT_LOG ? 4 * size : 2 * size;
    return !memo_log_index_is_full(log) ||
           memo_log_reindex(log, shape, account, size, log->indexed_below);
}

static inline void memo_log_release(struct memo_log *log, struct memo_shape shape,
                                    struct memo_account *account)
{
    memo_unmap(account, log->entries, memo_entries_bytes(shape, log->capacity));
    memo_index_release(&log->index, account);
    memo_log_init(log);
}

#endif
