/* Entries in the order of their first use, with an index: a saved table, in a file or in memory. */
#ifndef MEMO_CORE_SAVED_ENTRIES_H
#define MEMO_CORE_SAVED_ENTRIES_H

#include "impls/core/key.h"

enum {
    MEMO_MOST_SAVED_ENTRIES = 1 << 24,
    /* A slot of the index is 0, or an entry's position plus 1 below six bits of its key's hash. */
    MEMO_POSITION_MASK = (1 << 26) - 1,
    /* A file's index may have no empty slot. An honest one's runs are a fraction of this. */
    MEMO_MOST_PROBES = 1024
};

struct memo_entries {
    uint64_t *words; /* each key, then its value */
    uint32_t *index;
    uint32_t count, slots;
    uint32_t key_words, stride;
};

/* Even, so that an index is whole words. At most two thirds are used. */
static inline uint32_t memo_slots_for(uint32_t count)
{
    return (count + count / 2 + 2) & ~1U;
}

/* Files depend on this, so it is not memo_hash, which may change. */
MEMO_INLINE uint64_t memo_stir(uint64_t hash, uint64_t word)
{
    hash ^= word;
    return (hash ^ hash >> 32) * UINT64_C(0x9e3779b97f4a7c15);
}

MEMO_INLINE uint64_t *memo_entry_at(const struct memo_entries *entries, uint32_t position)
{
    return entries->words + (size_t)position * entries->stride;
}

/* A loop, for a length that is no constant and mostly 1. */
MEMO_INLINE bool memo_same_words(const uint64_t *a, const uint64_t *b, uint32_t words)
{
    while (*a++ == *b++)
        if (!--words)
            return true;
    return false;
}

/*
 * The key's position, or `count`. With `adds`, a key that is absent is entered in the index as the
 * next entry. Whatever the index holds, this stays within the entries and finds no other key.
 */
MEMO_INLINE uint32_t memo_probe_entries(const struct memo_entries *entries, const uint64_t *key,
                                        uint32_t key_words, bool adds)
{
    uint64_t hash = 0;
    for (uint32_t i = 0; i < key_words; i++)
        hash = memo_stir(hash, key[i]);
    uint32_t tag = (uint32_t)hash & ~(uint32_t)MEMO_POSITION_MASK;
    uint32_t at = (uint32_t)((hash >> 32) * entries->slots >> 32);
    for (uint32_t probes = entries->slots ? MEMO_MOST_PROBES : 0; probes; probes--) {
        if (!entries->index[at]) {
            if (adds)
                entries->index[at] = tag | (entries->count + 1);
            break;
        }
        uint32_t position = (entries->index[at] ^ tag) - 1;
        if (position < entries->count &&
            memo_same_words(memo_entry_at(entries, position), key, key_words))
            return position;
        at = at + 1 < entries->slots ? at + 1 : 0;
    }
    return entries->count;
}

MEMO_OUTLINE uint32_t memo_find_entry(const struct memo_entries *entries, const uint64_t *key,
                                      bool adds)
{
    return memo_probe_entries(entries, key, entries->key_words, adds);
}

#endif
