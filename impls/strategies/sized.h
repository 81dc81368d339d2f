/*
 * sized: the table of Ding and Li (2004), for regions that take a few nanoseconds. It is
 * direct-mapped and as large as a profile says, and a small integer is its own index, so near keys
 * share cache lines. It reads no clock: it steps aside while its hits do not pay for its misses, at
 * the rate that the profile gives.
 */
#ifndef MEMO_STRATEGIES_SIZED_H
#define MEMO_STRATEGIES_SIZED_H

#include "impls/core/strategy.h"

#define MEMO_sized_PEEKS 1
#define MEMO_sized_LEAVES 1

enum {
    MEMO_SIZED_ENTRIES = 1 << 12, /* without a profile */
    MEMO_SIZED_MOST_BITS = 24,
    MEMO_SIZED_WINDOW_MISSES = 256,
    MEMO_SIZED_WINDOW_HITS = 1 << 20,
    /* In misses: a first try may fill the table, and a later one may find that it is still of use.
     */
    MEMO_SIZED_MOST_CREDIT = 1 << 16,
    MEMO_SIZED_LEAST_CREDIT = 1 << 10,
    MEMO_SIZED_MOST_REHASHES = 12,
    MEMO_SIZED_MOST_REHASHED_BYTES = 1 << 16,
    MEMO_SIZED_SHORTEST_REST = 1 << 16,
    MEMO_SIZED_LONGEST_REST = 1 << 23
};

/* An unused slot holds a key that belongs in another: zeros, or 1 where zeros belong. */
struct memo_sized {
    uint64_t *serving; /* `slots`, or NULL during a rest */
    uint64_t multiplier;
    uint32_t mask, bits;
    uint32_t hits_left; /* of this window; at least 1 */
    uint32_t misses;    /* in this window */

    uint64_t *slots;
    uint32_t wanted_bits, refused_stores;
    uint32_t break_even_hits; /* for a window's misses; 0 if it never steps aside */
    uint32_t rest_left, rest_calls;
    uint32_t expected_entries, early_misses; /* the second counts up to the first */
    uint32_t rehashes;
    int64_t balance, most_balance; /* in hits */
    struct memo_account *account;
};

static const struct memo_option memo_sized_options[] = {
    {"bypass", 1, 0, 1, "step aside where the table does not pay", NULL},
};

static const struct memo_traits memo_sized_traits = {
    .name = "sized",
    .options = memo_sized_options,
    .option_count = MEMO_COUNT(memo_sized_options),
    .most_key_words = MEMO_MAX_WORDS,
    .most_value_words = MEMO_MAX_WORDS,
    .default_entries = MEMO_SIZED_ENTRIES,
};

MEMO_INLINE size_t memo_sized_slot_words(struct memo_shape shape)
{
    size_t words = (size_t)shape.key_words + shape.value_words;
    return words <= 2 ? 2 : words == 3 ? 4 : words;
}

static inline size_t memo_sized_bytes(struct memo_shape shape, uint32_t bits)
{
    return memo_sized_slot_words(shape) * sizeof(uint64_t) << bits;
}

/* The first word's low bits, moved on by a hash of all the rest. */
MEMO_INLINE size_t memo_sized_offset(const struct memo_sized *table, struct memo_shape shape,
                                     const uint64_t *key)
{
    uint64_t rest = key[0] >> table->bits;
    if (shape.key_words > 1) {
        uint64_t hash = memo_hash(key + 1, shape.key_words - 1);
        rest += hash ^ hash >> 32;
    }
    uint64_t start = rest * table->multiplier >> (-table->bits & 63);
    return ((uint32_t)(key[0] + start) & table->mask) * memo_sized_slot_words(shape);
}

static inline int64_t memo_sized_price(const struct memo_sized *table, uint64_t misses)
{
    return (int64_t)(misses * table->break_even_hits / MEMO_SIZED_WINDOW_MISSES);
}

static inline void memo_sized_init(struct memo_sized *table, struct memo_shape shape,
                                   const struct memo_config *config)
{
    uint64_t expected = config->expected_entries;
    uint64_t most = config->entries ? config->entries
                    : expected      ? 4 * expected
                                    : (uint64_t)MEMO_SIZED_ENTRIES;
    memset(table, 0, sizeof *table);
    while (table->wanted_bits < MEMO_SIZED_MOST_BITS && UINT64_C(2) << table->wanted_bits <= most &&
           memo_sized_bytes(shape, table->wanted_bits) <= config->account->budget->limit_bytes / 2)
        table->wanted_bits++;
    if (config->options[0])
        table->break_even_hits =
            config->break_even_hits ? config->break_even_hits : (uint32_t)MEMO_SIZED_WINDOW_MISSES;
    uint64_t credit = MEMO_SIZED_LEAST_CREDIT + (expected ? expected : most);
    table->balance = table->most_balance = memo_sized_price(
        table, credit < MEMO_SIZED_MOST_CREDIT ? credit : (uint64_t)MEMO_SIZED_MOST_CREDIT);
    table->multiplier = UINT64_C(0x9e3779b97f4a7c15);
    table->expected_entries = config->expected_entries;
    table->hits_left = MEMO_SIZED_WINDOW_HITS;
    table->account = config->account;
}

MEMO_INLINE enum memo_answer memo_sized_peek(struct memo_sized *table, struct memo_shape shape,
                                             const uint64_t *key, uint64_t *value, uintptr_t site)
{
    (void)site;
    if (memo_unlikely(!table->serving))
        return MEMO_UNSURE;
    const uint64_t *slot = table->serving + memo_sized_offset(table, shape, key);
    if (memo_unlikely(!memo_words_equal(slot, key, shape.key_words))) {
        if (table->misses == MEMO_SIZED_WINDOW_MISSES)
            return MEMO_UNSURE;
        table->misses++;
        return MEMO_MISS;
    }
    if (memo_unlikely(!--table->hits_left)) {
        table->hits_left = 1;
        return MEMO_UNSURE;
    }
    memo_words_copy(value, slot + shape.key_words, shape.value_words);
    return MEMO_HIT;
}

static inline void memo_sized_mark_unused(struct memo_sized *table, struct memo_shape shape)
{
    const uint64_t zeros[MEMO_MAX_WORDS] = {0};
    table->slots[memo_sized_offset(table, shape, zeros)] = 1;
}

/* A few keys that still miss now and then share a slot, and under another hash may not. */
static inline void memo_sized_consider_rehash(struct memo_sized *table, struct memo_shape shape,
                                              uint64_t hits)
{
    size_t bytes = memo_sized_bytes(shape, table->bits);
    if (!table->slots || !table->expected_entries || bytes > MEMO_SIZED_MOST_REHASHED_BYTES ||
        table->misses < MEMO_SIZED_WINDOW_MISSES || hits < 4 * (uint64_t)table->misses ||
        table->rehashes == MEMO_SIZED_MOST_REHASHES)
        return;
    table->rehashes++;
    table->multiplier = memo_mix_pair(table->multiplier, table->rehashes) | 1;
    memset(table->slots, 0, bytes);
    memo_sized_mark_unused(table, shape);
}

/*
 * While the table fills, its hits count as they will when it is full. Each rest is twice as long as
 * the last, until the table has paid again.
 */
MEMO_OUTLINE void memo_sized_review(struct memo_sized *table, struct memo_shape shape)
{
    uint64_t hits = MEMO_SIZED_WINDOW_HITS - table->hits_left;
    memo_sized_consider_rehash(table, shape, hits);
    if (table->early_misses + table->misses < table->expected_entries) {
        table->early_misses += table->misses;
        hits *= table->expected_entries / (table->early_misses + 1);
    }
    table->balance += (int64_t)hits - memo_sized_price(table, table->misses);
    table->hits_left = MEMO_SIZED_WINDOW_HITS;
    table->misses = 0;
    if (table->balance >= 2 * table->most_balance) {
        table->balance = 2 * table->most_balance;
        table->rest_calls = 0;
    }
    if (table->balance >= 0)
        return;
    if (table->rest_calls < MEMO_SIZED_LONGEST_REST)
        table->rest_calls =
            table->rest_calls ? 2 * table->rest_calls : (uint32_t)MEMO_SIZED_SHORTEST_REST;
    table->rest_left = table->rest_calls;
    table->balance = memo_sized_price(table, MEMO_SIZED_LEAST_CREDIT);
    table->serving = NULL;
}

MEMO_INLINE enum memo_answer memo_sized_lookup(struct memo_sized *table, struct memo_shape shape,
                                               const uint64_t *key, uint64_t *value, uintptr_t site)
{
    if (memo_unlikely(table->hits_left == 1 || table->misses == MEMO_SIZED_WINDOW_MISSES))
        memo_sized_review(table, shape);
    if (memo_unlikely(table->rest_left)) {
        table->rest_left--;
        return MEMO_BYPASS;
    }
    table->serving = table->slots;
    if (table->serving)
        return memo_sized_peek(table, shape, key, value, site);
    table->misses++;
    return MEMO_MISS;
}

MEMO_INLINE uint32_t memo_sized_leave(struct memo_sized *table, struct memo_shape shape)
{
    (void)shape;
    uint32_t calls = table->rest_left;
    table->rest_left = 0;
    return calls;
}

/* Maps the largest table that the budget allows. After a refusal it asks again only rarely. */
MEMO_OUTLINE bool memo_sized_map(struct memo_sized *table, struct memo_shape shape)
{
    if (table->refused_stores++ % MEMO_SIZED_MOST_CREDIT)
        return false;
    for (uint32_t bits = table->wanted_bits + 1; bits-- > 0;) {
        table->slots = (uint64_t *)memo_map(table->account, memo_sized_bytes(shape, bits));
        if (!table->slots)
            continue;
        memo_prefer_huge_pages(table->slots, memo_sized_bytes(shape, bits));
        table->bits = bits;
        table->mask = (UINT32_C(1) << bits) - 1;
        memo_sized_mark_unused(table, shape);
        table->refused_stores = 0;
        return true;
    }
    return false;
}

MEMO_INLINE void memo_sized_store(struct memo_sized *table, struct memo_shape shape,
                                  const uint64_t *key, const uint64_t *value)
{
    if (memo_unlikely(!table->slots) && !memo_sized_map(table, shape))
        return;
    uint64_t *slot = table->slots + memo_sized_offset(table, shape, key);
    memo_words_copy(slot, key, shape.key_words);
    memo_words_copy(slot + shape.key_words, value, shape.value_words);
}

static inline void memo_sized_clear(struct memo_sized *table, struct memo_shape shape)
{
    memo_unmap(table->account, table->slots, memo_sized_bytes(shape, table->bits));
    table->slots = table->serving = NULL;
}

static inline void memo_sized_each(const struct memo_sized *table, struct memo_shape shape,
                                   memo_visitor *visit, void *context)
{
    for (size_t i = 0; table->slots && i <= table->mask; i++) {
        const uint64_t *slot = table->slots + i * memo_sized_slot_words(shape);
        if (table->slots + memo_sized_offset(table, shape, slot) == slot)
            visit(context, slot, slot + shape.key_words);
    }
}

static inline void memo_sized_destroy(struct memo_sized *table, struct memo_shape shape)
{
    memo_sized_clear(table, shape);
}

#endif
