/*
 * What a strategy is. The header impls/strategies/NAME.h defines `struct memo_NAME` (a table),
 * `memo_NAME_traits`, and these functions, each of which takes the table and its shape first:
 *
 *   void             memo_NAME_init    (table, shape, const struct memo_config *)
 *   enum memo_answer memo_NAME_lookup  (table, shape, key, value_out, uintptr_t site)
 *   void             memo_NAME_store   (table, shape, key, value)
 *   void             memo_NAME_clear   (table, shape)    forgets every entry, returns its memory
 *   void             memo_NAME_each    (table, shape, memo_visitor *, void *context)
 *   void             memo_NAME_destroy (table, shape)    returns all memory
 *
 * A table belongs to one thread. It maps memory through its config's account alone, and works on
 * when that is refused. It leaves errno alone and does no floating-point arithmetic, which could
 * raise a flag. Between a miss and its store the real function runs: it may use or clear the same
 * table, and the store may never come.
 *
 * A strategy whose lookup calls out-of-line code can define MEMO_NAME_PEEKS as 1 and add
 * memo_NAME_peek: the part of lookup that calls nothing, and so needs no stack frame. When that
 * answers MEMO_UNSURE it has changed nothing, and the mechanism asks lookup.
 *
 * A strategy that will bypass many calls unseen can define MEMO_NAME_LEAVES as 1 and add
 * uint32_t memo_NAME_leave(table, shape). A mechanism may ask it after a bypass. It returns how
 * many of the next calls it need not be shown, below 2^31, and counts them as made. Its peek must
 * answer MEMO_UNSURE at least once in 2^30 calls (see memo_on_leave).
 *
 * A strategy that turns off single call sites can define MEMO_NAME_SPARES as 1 and add
 * bool memo_NAME_spares(table, shape, key, site), which calls nothing. A mechanism may ask it after
 * MEMO_UNSURE, so that no hit pays for finding its site. True stands for lookup's MEMO_BYPASS.
 *
 * A strategy that times the function can define MEMO_NAME_TIMES as 1 and add
 * void memo_NAME_calling(table, uint32_t guard_cycles) and void memo_NAME_returned(table). After a
 * miss, a mechanism may call them just before and after the function. What it does outside them to
 * keep the result exact takes about `guard_cycles`, which a bypass would not.
 *
 * A strategy that finds some keys with no hashing, next to the last one, can define
 * MEMO_NAME_FOLLOWS as 1 and add bool memo_NAME_follows(table, shape, key), for MEMO_PROFILE.
 *
 * A strategy whose store may leave a key's older value to be found can define MEMO_NAME_AMENDS as 1
 * and add void memo_NAME_amend(table, shape, key, value), which replaces the value after a hit. A
 * merged table does so as its regions add their results. Keeping the older value is never wrong.
 *
 * A strategy that can let an old entry stay on a collision can define MEMO_NAME_KEEPS as 1 and add
 * void memo_NAME_keep(table, bool keeps), which holds from the next store on.
 *
 * A strategy whose peek can follow entries in order (each a key, then its value) can define
 * MEMO_NAME_BORROWS as 1 and add void memo_NAME_borrow(table, next, end), for a loaded file's. That
 * table starts as zeros, and is only ever peeked at: it answers MEMO_HIT or MEMO_UNSURE. There is
 * an entry before `next`.
 *
 * A strategy adds figures of its own to a function's entry in MEMO_STATS by asking in init for
 * memo_figure(config->figures, "name"), and passing the answer to memo_add_to_figure.
 *
 * A strategy whose tables have something in common keeps it at their account's `shared`.
 */
#ifndef MEMO_CORE_STRATEGY_H
#define MEMO_CORE_STRATEGY_H

#include "impls/core/figures.h"
#include "impls/core/key.h"
#include "impls/core/memory.h"

enum memo_answer {
    MEMO_HIT,    /* the value has been written */
    MEMO_MISS,   /* call the function, and store its result if that is allowed */
    MEMO_BYPASS, /* call the function, and store nothing */
    MEMO_UNSURE  /* from peek alone */
};

enum {
    MEMO_MAX_OPTIONS = 8
};

/* A whole number that users set by name, through MEMO_OPTIONS. */
struct memo_option {
    const char *name;
    uint64_t initial, least, most;
    const char *meaning;
    const char *choices; /* NULL, or the words that stand for 0, 1, ..., as "xor, mask" */
};

struct memo_traits {
    const char *name;
    const struct memo_option *options;
    uint32_t option_count;
    uint32_t most_key_words, most_value_words;
    bool uses_clock;
    uint64_t default_entries; /* of a table whose config gives none; 0 if there is no fixed size */
};

/* What a table is made with. A strategy copies what it needs. */
struct memo_config {
    uint64_t entries;                   /* the most that it may hold; 0 for the strategy's choice */
    uint64_t options[MEMO_MAX_OPTIONS]; /* in the order of the traits' options */
    struct memo_account *account;
    uint64_t (*clock_ns)(void);
    struct memo_figure **figures; /* for memo_figure; NULL when nothing is counted */
    const char *function;         /* its name, or NULL */
    uint32_t expected_entries;    /* by a profile, which also found that a table pays; else 0 */
    uint32_t break_even_hits;     /* likewise: as many pay for 256 misses */
};

typedef void memo_visitor(void *context, const uint64_t *key, const uint64_t *value);

static inline void memo_default_options(const struct memo_traits *traits, uint64_t *options)
{
    for (uint32_t i = 0; i < traits->option_count; i++)
        options[i] = traits->options[i].initial;
}

static inline bool memo_supports(const struct memo_traits *traits, struct memo_shape shape)
{
    return shape.key_words <= traits->most_key_words &&
           shape.value_words <= traits->most_value_words;
}

#endif
