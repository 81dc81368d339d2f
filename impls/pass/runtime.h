/* What the plugin tells the runtime about a unit. The plugin builds these structs in IR (wrap.h).
 */
#ifndef MEMO_PASS_RUNTIME_H
#define MEMO_PASS_RUNTIME_H

#include "impls/core/embedded.h"

#include <stdbool.h>
#include <stdint.h>

/* Returns whether the result is ordinary (core/exactness.h), for a unit that infers its flags. */
typedef bool memo_pass_compute(const uint64_t *key, uint64_t *value, void (*core)(void));

enum {
    MEMO_MOST_STEADY_WORDS = 7
};

/*
 * The slot of a unit with inputs that never changed in its profile. They are kept here and not in
 * each entry, and the table is emptied when they do change.
 */
struct memo_pass_steady_slot {
    struct memo_slot slot;
    uint32_t rest_calls; /* after the next change */
    uint64_t words[MEMO_MOST_STEADY_WORDS];
};

MEMO_INLINE bool memo_is_steady(const struct memo_slot *slot, const uint64_t *words, uint32_t count)
{
    const void *whole = slot;
    return !count ||
           memo_words_equal(((const struct memo_pass_steady_slot *)whole)->words, words, count);
}

struct memo_pass_unit {
    const char *name;
    struct memo_embedded_function *function; /* starts as zeros */
    void (*core)(void);                      /* of the type that `compute` knows */
    memo_pass_compute *compute;
    memo_pass_compute *compute_plainly; /* of a recursive unit: with no look-up at any depth */
    const struct memo_field *fields;    /* the key's list, then the value's */
    uint32_t key_words, value_words;
    uint32_t steady_words; /* follow the key, and are compared with the slot's own copy */
    uint32_t expected_entries, break_even_hits; /* as in struct memo_config */
    /*
     * Of a region in a merged table, else 0. Word 0 of a value has the bits of the regions whose
     * results it holds, and `compute` adds to the value that it is given.
     */
    uint32_t member_bit;
    bool knows_own_libm; /* its file is the one that defines memo_pass_own_libm */
    bool has_epoch;      /* its key stands for memory that it does not hold */
};

/* Goes on from any answer of peek but a usable hit, and fills `value`. A null `site` is the caller.
 */
MEMO_PER_OBJECT void memo_pass_slow(const struct memo_pass_unit *unit, struct memo_slot *slot,
                                    enum memo_answer answer, uint32_t inferred, const uint64_t *key,
                                    uint64_t *value, void *site);

/* The same for a region with a table of its own, whose misses must cost little too. */
MEMO_PER_OBJECT void memo_pass_miss(const struct memo_pass_unit *unit, struct memo_slot *slot,
                                    enum memo_answer answer, const uint64_t *key, uint64_t *value);

/* Only while the runtime counts. */
MEMO_PER_OBJECT void memo_pass_count_bypass(const struct memo_pass_unit *unit);

/* The whole look-up, for a unit that is not worth its own copy of peek. */
MEMO_PER_OBJECT void memo_pass_look_up(const struct memo_pass_unit *unit, struct memo_slot *slot,
                                       uint32_t inferred, const uint64_t *key, uint64_t *value,
                                       void *site);

/* The same for the commonest types, whose units then need next to no code of their own. */
MEMO_PER_OBJECT double memo_pass_look_up_double(const struct memo_pass_unit *unit,
                                                struct memo_slot *slot, uint32_t infers, double x);
MEMO_PER_OBJECT float memo_pass_look_up_float(const struct memo_pass_unit *unit,
                                              struct memo_slot *slot, uint32_t infers, float x);
MEMO_PER_OBJECT memo_pass_compute memo_pass_compute_double, memo_pass_compute_float;

#endif
