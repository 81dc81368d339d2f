/*
 * array: the table of a region whose inputs are small integers. The plugin makes one index of them
 * (regions/index.h), so a cell holds no key, nothing collides, and a hit is one load. It steps
 * aside as `sized` does. Other keys would never hit, so only a profile chooses it.
 */
#ifndef MEMO_PASS_ARRAY_ARRAY_H
#define MEMO_PASS_ARRAY_ARRAY_H

#include "impls/strategies/sized.h"

#define MEMO_array_PEEKS 1
#define MEMO_array_LEAVES 1

/* A word of a value takes one of these. compile-runtime makes `narrow_array` with half the width.
 */
#ifndef MEMO_ARRAY_PART
#define MEMO_ARRAY_PART uint64_t
#endif
typedef MEMO_ARRAY_PART memo_array_part;

enum {
    /* Added to a cell's first part, which is 0 while unused. Its negative is never stored. */
    MEMO_ARRAY_BIAS = 0x5a0e3c85,
    /* Room for four times the indexes that regions/verdict.h accepts in a profile. */
    MEMO_ARRAY_FREE_BYTES = 1 << 20,
    MEMO_ARRAY_BYTES_PER_KEY = 256
};

struct memo_array {
    uint64_t serving; /* `length`, or 0 during a rest */
    memo_array_part *cells;
    uint64_t hits;           /* in this window; the books have its misses */
    struct memo_sized books; /* never stored to */
    uint64_t length, most_length;
    uint32_t stores; /* in this window */
};

static const struct memo_traits memo_array_traits = {
    .name = "array",
    .options = memo_sized_options,
    .option_count = MEMO_COUNT(memo_sized_options),
    .most_key_words = 1,
    .most_value_words = MEMO_MAX_WORDS,
};

static inline size_t memo_array_bytes(struct memo_shape shape, uint64_t length)
{
    return (size_t)length * shape.value_words * sizeof(memo_array_part);
}

static inline void memo_array_init(struct memo_array *table, struct memo_shape shape,
                                   const struct memo_config *config)
{
    memset(table, 0, sizeof *table);
    memo_sized_init(&table->books, shape, config);
    size_t cell_bytes = memo_array_bytes(shape, 1);
    uint64_t wanted_bytes =
        MEMO_ARRAY_FREE_BYTES + (uint64_t)MEMO_ARRAY_BYTES_PER_KEY * config->expected_entries;
    uint64_t wanted = config->entries ? config->entries : wanted_bytes / cell_bytes;
    uint64_t allowed = config->account->budget->limit_bytes / 4 / cell_bytes;
    table->most_length = wanted < allowed ? wanted : allowed;
}

MEMO_INLINE enum memo_answer memo_array_peek(struct memo_array *table, struct memo_shape shape,
                                             const uint64_t *key, uint64_t *value, uintptr_t site)
{
    (void)site;
    if (memo_likely(key[0] < table->serving)) {
        const memo_array_part *cell = table->cells + key[0] * shape.value_words;
        if (memo_likely(cell[0])) {
            value[0] = (memo_array_part)(cell[0] - MEMO_ARRAY_BIAS);
            for (uint32_t i = 1; i < shape.value_words; i++)
                value[i] = cell[i];
            table->hits++;
            return MEMO_HIT;
        }
    }
    if (!table->serving || table->books.misses == MEMO_SIZED_WINDOW_MISSES)
        return MEMO_UNSURE;
    table->books.misses++;
    return MEMO_MISS;
}

/* A first try's credit is for filling the array, and not for keys that it cannot hold. */
MEMO_OUTLINE void memo_array_review(struct memo_array *table, struct memo_shape shape)
{
    int64_t least_credit = memo_sized_price(&table->books, MEMO_SIZED_LEAST_CREDIT);
    if (2 * table->stores < table->books.misses && table->books.balance > least_credit)
        table->books.balance = least_credit;
    table->books.hits_left =
        table->hits < MEMO_SIZED_WINDOW_HITS ? (uint32_t)(MEMO_SIZED_WINDOW_HITS - table->hits) : 1;
    table->hits = table->stores = 0;
    memo_sized_review(&table->books, shape);
}

MEMO_INLINE enum memo_answer memo_array_lookup(struct memo_array *table, struct memo_shape shape,
                                               const uint64_t *key, uint64_t *value, uintptr_t site)
{
    if (memo_unlikely(table->books.misses == MEMO_SIZED_WINDOW_MISSES))
        memo_array_review(table, shape);
    if (memo_unlikely(table->books.rest_left)) {
        table->books.rest_left--;
        table->serving = 0;
        return MEMO_BYPASS;
    }
    table->serving = table->length;
    if (table->serving)
        return memo_array_peek(table, shape, key, value, site);
    table->books.misses++;
    return MEMO_MISS;
}

MEMO_INLINE uint32_t memo_array_leave(struct memo_array *table, struct memo_shape shape)
{
    return memo_sized_leave(&table->books, shape);
}

/* Starts at the expected size, so that a large array has huge pages from its first cell on. */
MEMO_OUTLINE bool memo_array_grow(struct memo_array *table, struct memo_shape shape, uint64_t index)
{
    uint64_t length = 1024;
    while (length <= index || length < UINT64_C(2) * table->books.expected_entries)
        length *= 2;
    length = length < table->most_length ? length : table->most_length;
    size_t bytes = memo_array_bytes(shape, length);
    void *cells = memo_remap(table->books.account, table->cells,
                             memo_array_bytes(shape, table->length), bytes);
    if (!cells) {
        table->most_length = length / 2;
        return false;
    }
    memo_prefer_huge_pages(cells, bytes);
    table->cells = (memo_array_part *)cells;
    table->length = length;
    return true;
}

MEMO_INLINE void memo_array_store(struct memo_array *table, struct memo_shape shape,
                                  const uint64_t *key, const uint64_t *value)
{
    for (uint32_t i = 0; i < shape.value_words; i++)
        if (memo_unlikely(value[i] != (memo_array_part)value[i]))
            return;
    memo_array_part first = (memo_array_part)(value[0] + MEMO_ARRAY_BIAS);
    if (memo_unlikely(!first))
        return;
    if (memo_unlikely(key[0] >= table->length) &&
        (key[0] >= table->most_length || !memo_array_grow(table, shape, key[0])))
        return;
    memo_array_part *cell = table->cells + key[0] * shape.value_words;
    cell[0] = first;
    for (uint32_t i = 1; i < shape.value_words; i++)
        cell[i] = (memo_array_part)value[i];
    table->stores++;
    table->serving = table->books.rest_left ? 0 : table->length;
}

static inline void memo_array_clear(struct memo_array *table, struct memo_shape shape)
{
    memo_unmap(table->books.account, table->cells, memo_array_bytes(shape, table->length));
    table->cells = NULL;
    table->length = table->serving = 0;
}

static inline void memo_array_each(const struct memo_array *table, struct memo_shape shape,
                                   memo_visitor *visit, void *context)
{
    struct memo_array copy = *table;
    uint64_t value[MEMO_MAX_WORDS];
    copy.serving = copy.length;
    for (uint64_t index = 0; index < copy.length; index++)
        if (memo_array_peek(&copy, shape, &index, value, 0) == MEMO_HIT)
            visit(context, &index, value);
}

static inline void memo_array_destroy(struct memo_array *table, struct memo_shape shape)
{
    memo_array_clear(table, shape);
}

#endif
