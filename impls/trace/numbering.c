#include "impls/trace/numbering.h"

enum {
    SLICE_BITS = 6, /* one key in 64 is watched */
    FEWEST_CALLS = 16,
    MOST_DISORDER = 64,
    ORDERLY = -32, /* below this, only the start of each column is watched */
    ORDERLY_WATCHED_KEYS = 1024,
    LEAST_INDEX_BITS = 12,
    KEYS_AHEAD = 8
};

_Static_assert(2 * TRACE_DICTIONARY_WORDS < 1 << TRACE_MOST_INDEX_BITS, "the index never fills");

/* Use the high bits. Round numbers differ in their top bits alone, hence the fold. */
static inline uint64_t hash_of(const uint64_t *key, uint32_t words)
{
    uint64_t hash = 0;
    for (uint32_t i = 0; i < words; i++) {
        hash ^= key[i];
        hash = (hash ^ hash >> 32) * UINT64_C(0x9e3779b97f4a7c15);
    }
    return hash;
}

/*
 * A known key counts for numbers if it has another successor than last time, and else against. New
 * keys count against them too, but cannot show that a site is orderly.
 */
static int disorder_with(struct trace_numbering *numbering, int disorder, uint64_t hash,
                         uint64_t next_hash)
{
    size_t place = hash >> (64 - SLICE_BITS - TRACE_WATCHED_BITS) & ((1 << TRACE_WATCHED_BITS) - 1);
    uint16_t key = (uint16_t)(hash >> 24) | 1, successor = (uint16_t)(next_hash >> 48);
    if (numbering->watched[place].key != key)
        disorder += disorder < ORDERLY ? 1 : disorder > ORDERLY ? -1 : 0;
    else if (numbering->watched[place].successor == successor)
        disorder -= disorder > -MOST_DISORDER ? 2 : 0;
    else
        disorder += disorder < MOST_DISORDER ? 2 : 0;
    numbering->watched[place].key = key;
    numbering->watched[place].successor = successor;
    return disorder;
}

static inline int disorder_after(struct trace_numbering *numbering, int disorder,
                                 struct trace_keys keys)
{
    for (uint32_t i = 1; i < keys.count; i++, keys.words += keys.key_words) {
        uint64_t hash = hash_of(keys.words, keys.key_words);
        if (__builtin_expect(~hash >> (64 - SLICE_BITS) == 0, false))
            disorder = disorder_with(numbering, disorder, hash,
                                     hash_of(keys.words + keys.key_words, keys.key_words));
    }
    return disorder;
}

bool trace_is_worth_numbering(struct trace_numbering *numbering, uint32_t site,
                              struct trace_keys keys)
{
    if (keys.count < FEWEST_CALLS || !keys.key_words)
        return false;
    int8_t *disorder = &numbering->disorder[site];
    if (*disorder < ORDERLY && keys.count > ORDERLY_WATCHED_KEYS)
        keys.count = ORDERLY_WATCHED_KEYS;
    const struct trace_keys one_word = {keys.words, keys.count, 1};
    *disorder = (int8_t)(keys.key_words == 1 ? disorder_after(numbering, *disorder, one_word)
                                             : disorder_after(numbering, *disorder, keys));
    return *disorder > 0;
}

bool trace_make_room(struct trace_numbering *numbering, size_t words)
{
    if (numbering->used_words + words <= TRACE_DICTIONARY_WORDS)
        return false;
    numbering->used_words = numbering->keys = numbering->index_bits = 0;
    return true;
}

static inline uint32_t *home_of(struct trace_numbering *numbering, const uint64_t *key,
                                uint32_t words)
{
    return &numbering->index[hash_of(key, words) >> (64 - numbering->index_bits)];
}

/*
 * The slot with the key's number, or else an empty one. Any words that equal the key will do, even
 * if they were entered as a key of another length.
 */
static inline uint32_t *slot_of(struct trace_numbering *numbering, const uint64_t *key,
                                uint32_t words)
{
    uint32_t *slot = home_of(numbering, key, words);
    while (*slot && (*slot - 1 + words > numbering->used_words ||
                     memcmp(&numbering->dictionary[*slot - 1], key, words * sizeof *key) != 0))
        if (++slot == numbering->index + (1 << numbering->index_bits))
            slot = numbering->index;
    return slot;
}

/* The index is no larger than it must be, so that a small set of keys stays in the cache. */
static void grow_index(struct trace_numbering *numbering)
{
    numbering->index_bits = numbering->index_bits ? numbering->index_bits + 2 : LEAST_INDEX_BITS;
    memset(numbering->index, 0, sizeof *numbering->index << numbering->index_bits);
    for (uint32_t at = 0; at < numbering->used_words; at += numbering->key_words[at])
        *slot_of(numbering, &numbering->dictionary[at], numbering->key_words[at]) = at + 1;
}

static void enter(struct trace_numbering *numbering, uint32_t *slot, const uint64_t *key,
                  uint32_t words)
{
    memcpy(&numbering->dictionary[numbering->used_words], key, words * sizeof *key);
    numbering->key_words[numbering->used_words] = (uint8_t)words;
    *slot = numbering->used_words + 1;
    numbering->used_words += words;
    if (2 * ++numbering->keys > UINT32_C(1) << numbering->index_bits)
        grow_index(numbering);
}

static inline uint64_t *put_numbered(struct trace_numbering *numbering, struct trace_keys keys,
                                     uint64_t *column)
{
    uint8_t *bytes = (uint8_t *)column;
    uint64_t *new_key = column + trace_number_words(keys.count);
    const uint64_t *key = keys.words;
    new_key[-1] = 0;
    for (size_t i = 0; i < keys.count; i++, key += keys.key_words) {
        if (i + KEYS_AHEAD < keys.count)
            __builtin_prefetch(
                home_of(numbering, key + (size_t)KEYS_AHEAD * keys.key_words, keys.key_words));
        uint32_t *slot = slot_of(numbering, key, keys.key_words), number = *slot;
        bytes[i] = (uint8_t)number;
        bytes[keys.count + i] = (uint8_t)(number >> 8);
        bytes[2 * (size_t)keys.count + i] = (uint8_t)(number >> 16);
        if (!number) {
            enter(numbering, slot, key, keys.key_words);
            new_key = mempcpy(new_key, key, keys.key_words * sizeof *key);
        }
    }
    return new_key;
}

uint64_t *trace_put_numbered(struct trace_numbering *numbering, struct trace_keys keys,
                             uint64_t *column)
{
    if (!numbering->index_bits)
        grow_index(numbering);
    const struct trace_keys one_word = {keys.words, keys.count, 1};
    return keys.key_words == 1 ? put_numbered(numbering, one_word, column)
                               : put_numbered(numbering, keys, column);
}
