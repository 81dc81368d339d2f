/*
 * direct: the table of Suresh's thesis (2016, section 2.2). It is direct-mapped, has 65,536
 * entries, folds the arguments into an index by XOR, and replaces an entry on a collision.
 * Its options give the thesis's other hash and its turn-off, and the table of Besnard et al.
 * (2019).
 */
#ifndef MEMO_STRATEGIES_DIRECT_H
#define MEMO_STRATEGIES_DIRECT_H

#include "impls/strategies/direct/hash.h"
#include "impls/strategies/direct/thresholds.h"

#define MEMO_direct_KEEPS 1

enum {
    MEMO_DIRECT_ENTRIES = 1 << 16,
    MEMO_DIRECT_MOST_ENTRIES = 1 << 30,
    MEMO_DIRECT_PERIOD_CALLS = 1 << 18 /* the thesis names no period; this fills a table 4 times */
};

/*
 * An unused slot holds a key that belongs in another slot, so no look-up can match it: all zeros,
 * except in slot 0, where it is the key 1. (A table of one slot is mapped only to be filled.)
 */
struct memo_direct {
    uint64_t *usual_slots; /* `slots` if every option is at its default, so options cost nothing */
    uint64_t *slots;       /* NULL until the first store */
    uint32_t mask;
    uint32_t hash;
    bool keeps;
    uint32_t wanted_entries; /* a power of two */
    uint32_t refused_stores; /* while there is no memory */
    struct memo_account *account;

    uint32_t least_percent; /* of hits; 0 if it never turns off */
    uint32_t calls, hits;   /* in this period */
    int32_t earlier_hits;   /* in the one before; -1 in the first */
    bool off;
};

enum {
    MEMO_DIRECT_HASH,
    MEMO_DIRECT_KEEP,
    MEMO_DIRECT_TURN_OFF
};

static const struct memo_option memo_direct_options[] = {
    MEMO_INDEX_OPTION,
    {"keep", 0, 0, 1, "on a collision the old entry stays", NULL},
    {"turn_off", 0, 0, 1, "turn off for good below the thesis's hit rate", NULL},
};

static const struct memo_traits memo_direct_traits = {
    .name = "direct",
    .options = memo_direct_options,
    .option_count = MEMO_COUNT(memo_direct_options),
    .most_key_words = MEMO_MAX_WORDS,
    .most_value_words = MEMO_MAX_WORDS,
    .default_entries = MEMO_DIRECT_ENTRIES,
};

/* Small slots are padded to a power of two, so that key and value share a cache line. */
MEMO_INLINE size_t memo_direct_slot_words(struct memo_shape shape)
{
    size_t words = shape.key_words + shape.value_words;
    return words <= 2 ? 2 : words <= 4 ? 4 : words <= 8 ? 8 : words;
}

static inline size_t memo_direct_bytes(struct memo_shape shape, size_t entries)
{
    return entries * memo_direct_slot_words(shape) * sizeof(uint64_t);
}

MEMO_INLINE uint64_t *memo_direct_slot(const struct memo_direct *table, struct memo_shape shape,
                                       const uint64_t *key)
{
    return table->slots + memo_index_of(key, shape.key_words, table->hash, table->mask) *
                              memo_direct_slot_words(shape);
}

MEMO_INLINE uint64_t *memo_direct_usual_slot(const struct memo_direct *table,
                                             struct memo_shape shape, const uint64_t *key)
{
    return table->usual_slots + memo_index_of(key, shape.key_words, MEMO_INDEX_XOR, table->mask) *
                                    memo_direct_slot_words(shape);
}

/* Rounded down to a power of two, that is two to four slots for each key that a profile saw. */
static inline uint64_t memo_direct_most_entries(const struct memo_config *config)
{
    if (config->entries)
        return config->entries;
    return config->expected_entries ? 4 * (uint64_t)config->expected_entries
                                    : (uint64_t)MEMO_DIRECT_ENTRIES;
}

static inline void memo_direct_init(struct memo_direct *table, struct memo_shape shape,
                                    const struct memo_config *config)
{
    uint64_t most = memo_direct_most_entries(config);
    uint64_t affordable = config->account->budget->limit_bytes / memo_direct_bytes(shape, 1);
    uint32_t entries = MEMO_DIRECT_MOST_ENTRIES;
    while (entries > 1 && (entries > most || entries > affordable))
        entries /= 2;
    memset(table, 0, sizeof *table);
    table->hash = (uint32_t)config->options[MEMO_DIRECT_HASH];
    table->keeps = config->options[MEMO_DIRECT_KEEP];
    if (config->options[MEMO_DIRECT_TURN_OFF])
        table->least_percent = memo_needed_percent(config->function);
    table->earlier_hits = -1;
    table->wanted_entries = entries;
    table->account = config->account;
}

/* Section 2.2.6: off for good once the hit rate is below the threshold and is not increasing. */
MEMO_INLINE void memo_direct_monitor(struct memo_direct *table, bool hit)
{
    table->hits += hit;
    if (memo_likely(++table->calls < MEMO_DIRECT_PERIOD_CALLS))
        return;
    table->off = 100 * table->hits < table->least_percent * MEMO_DIRECT_PERIOD_CALLS &&
                 (int32_t)table->hits <= table->earlier_hits;
    table->earlier_hits = (int32_t)table->hits;
    table->calls = table->hits = 0;
}

MEMO_INLINE enum memo_answer memo_direct_lookup(struct memo_direct *table, struct memo_shape shape,
                                                const uint64_t *key, uint64_t *value,
                                                uintptr_t site)
{
    (void)site;
    const uint64_t *slot;
    if (memo_likely(table->usual_slots)) {
        slot = memo_direct_usual_slot(table, shape, key);
    } else if (table->off) {
        return MEMO_BYPASS;
    } else if (table->slots) {
        slot = memo_direct_slot(table, shape, key);
        if (table->least_percent)
            memo_direct_monitor(table, memo_words_equal(slot, key, shape.key_words));
    } else {
        return MEMO_MISS;
    }
    if (memo_unlikely(!memo_words_equal(slot, key, shape.key_words)))
        return MEMO_MISS;
    memo_words_copy(value, slot + shape.key_words, shape.value_words);
    return MEMO_HIT;
}

static inline void memo_direct_keep(struct memo_direct *table, bool keeps)
{
    bool usual = table->hash == MEMO_INDEX_XOR && !keeps && !table->least_percent;
    table->keeps = keeps;
    table->usual_slots = usual ? table->slots : NULL;
}

/* Maps the largest table that the budget allows. After a refusal it asks again only rarely. */
MEMO_OUTLINE bool memo_direct_map(struct memo_direct *table, struct memo_shape shape)
{
    if (table->refused_stores++ % MEMO_DIRECT_ENTRIES)
        return false;
    for (uint32_t entries = table->wanted_entries; entries; entries /= 2) {
        table->slots = (uint64_t *)memo_map(table->account, memo_direct_bytes(shape, entries));
        if (table->slots) {
            table->slots[0] = 1;
            memo_direct_keep(table, table->keeps);
            table->mask = entries - 1;
            table->refused_stores = 0;
            return true;
        }
    }
    return false;
}

/* Where to store while there are no usual slots; NULL for nowhere. */
MEMO_OUTLINE uint64_t *memo_direct_place(struct memo_direct *table, struct memo_shape shape,
                                         const uint64_t *key)
{
    if (!table->slots)
        return memo_direct_map(table, shape) ? memo_direct_slot(table, shape, key) : NULL;
    uint64_t *slot = memo_direct_slot(table, shape, key);
    return table->keeps && memo_direct_slot(table, shape, slot) == slot ? NULL : slot;
}

MEMO_INLINE void memo_direct_store(struct memo_direct *table, struct memo_shape shape,
                                   const uint64_t *key, const uint64_t *value)
{
    uint64_t *slot;
    if (memo_likely(table->usual_slots))
        slot = memo_direct_usual_slot(table, shape, key);
    else if (!(slot = memo_direct_place(table, shape, key)))
        return;
    memo_words_copy(slot, key, shape.key_words);
    memo_words_copy(slot + shape.key_words, value, shape.value_words);
}

static inline void memo_direct_clear(struct memo_direct *table, struct memo_shape shape)
{
    memo_unmap(table->account, table->slots, memo_direct_bytes(shape, (size_t)table->mask + 1));
    table->slots = table->usual_slots = NULL;
}

static inline void memo_direct_each(const struct memo_direct *table, struct memo_shape shape,
                                    memo_visitor *visit, void *context)
{
    for (size_t i = 0; table->slots && i <= table->mask; i++) {
        const uint64_t *slot = table->slots + i * memo_direct_slot_words(shape);
        if (memo_direct_slot(table, shape, slot) == slot)
            visit(context, slot, slot + shape.key_words);
    }
}

static inline void memo_direct_destroy(struct memo_direct *table, struct memo_shape shape)
{
    memo_direct_clear(table, shape);
}

#endif
