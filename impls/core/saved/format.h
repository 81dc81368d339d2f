/* A file of saved tables (docs/formats.md), and its reader, which trusts none of it. */
#ifndef MEMO_CORE_SAVED_FORMAT_H
#define MEMO_CORE_SAVED_FORMAT_H

#include "impls/core/saved/entries.h"

#define MEMO_SAVED_MAGIC UINT64_C(0x0a6261746f6d656d) /* "memotab\n" */

enum {
    MEMO_SAVED_VERSION = 1,
    MEMO_SAVED_PREAMBLE_WORDS = 2, /* the magic and the version */
    MEMO_MOST_SAVED_TABLES = 4096,
    MEMO_MOST_SAVED_GIB = 16
};

/* Two tables hold results of one function only if all of this is the same. */
struct memo_identity {
    char name[56]; /* cut short, and padded with zeros */
    uint32_t key_words, value_words;
    uint64_t code, libraries, processor, controls;
};

/* The entries follow, and then their index. */
struct memo_saved_head {
    struct memo_identity identity;
    uint64_t count;
};

/* Its words, up to the checksum. Both are NULL for no file. */
struct memo_saved_file {
    const uint64_t *start, *end;
};

MEMO_INLINE uint64_t memo_sum_step(uint64_t sum, uint64_t word)
{
    sum += word;
    return (sum << 29 | sum >> 35) * UINT64_C(0x9e3779b97f4a7c15);
}

/* Each step is one to one, so a change in one word always shows. Four chains keep up with memory.
 */
MEMO_OUTLINE uint64_t memo_checksum(uint64_t sum, const void *start, size_t words)
{
    typedef uint64_t __attribute__((may_alias, aligned(1))) any_word;
    const any_word *word = (const any_word *)start;
    uint64_t b = 1, c = 2, d = 3;
    for (; words >= 4; words -= 4, word += 4) {
        __builtin_prefetch(word + 512); /* the processor's own stops at the end of a page */
        sum = memo_sum_step(sum, word[0]);
        b = memo_sum_step(b, word[1]);
        c = memo_sum_step(c, word[2]);
        d = memo_sum_step(d, word[3]);
    }
    for (; words; words--)
        sum = memo_sum_step(sum, *word++);
    return memo_sum_step(memo_sum_step(memo_sum_step(memo_sum_step(0, sum), b), c), d);
}

/* With the head, whose numbers must be within their bounds. */
MEMO_COLD uint64_t memo_table_words(const struct memo_saved_head *head)
{
    return sizeof *head / 8 +
           head->count * (head->identity.key_words + head->identity.value_words) +
           memo_slots_for((uint32_t)head->count) / 2;
}

MEMO_COLD struct memo_entries memo_entries_of(const struct memo_saved_head *head)
{
    struct memo_entries entries;
    entries.words = (uint64_t *)(head + 1);
    entries.count = (uint32_t)head->count;
    entries.slots = memo_slots_for(entries.count);
    entries.key_words = head->identity.key_words;
    entries.stride = entries.key_words + head->identity.value_words;
    entries.index = (uint32_t *)memo_entry_at(&entries, entries.count);
    return entries;
}

/* The file's checksum runs through the tables in turn. */
MEMO_COLD uint64_t memo_sum_table(uint64_t sum, const struct memo_saved_head *head,
                                  const struct memo_entries *entries)
{
    sum = memo_checksum(sum, head, sizeof *head / 8);
    sum = memo_checksum(sum, entries->words, (size_t)entries->count * entries->stride);
    return memo_checksum(sum, entries->index, entries->slots / 2);
}

/* The table after `head`, or the first after NULL; NULL at the end. */
MEMO_COLD const struct memo_saved_head *memo_next_table(const struct memo_saved_file *file,
                                                        const struct memo_saved_head *head)
{
    if (!file->start)
        return NULL;
    const uint64_t *next = head ? (const uint64_t *)head + memo_table_words(head)
                                : file->start + MEMO_SAVED_PREAMBLE_WORDS;
    return next < file->end ? (const struct memo_saved_head *)next : NULL;
}

static const char memo_damaged[] = "it is damaged or cut short";

/* Returns why these bytes are refused, or else NULL and sets `file`. */
MEMO_COLD const char *memo_read_saved(struct memo_saved_file *file, const uint64_t *words,
                                      size_t bytes)
{
    if (bytes < 8 || words[0] != MEMO_SAVED_MAGIC)
        return "it is not a file of saved tables";
    if (bytes >= 16 && words[1] != MEMO_SAVED_VERSION)
        return "its format is not version 1";
    if (bytes < 24 || bytes % 8)
        return memo_damaged;
    const struct memo_saved_file found = {words, words + bytes / 8 - 1};
    uint64_t sum = 0;
    uint32_t tables = 0;
    for (const struct memo_saved_head *head = NULL; (head = memo_next_table(&found, head));) {
        size_t left = (size_t)(found.end - (const uint64_t *)head);
        if (++tables > MEMO_MOST_SAVED_TABLES || left < sizeof *head / 8 ||
            head->count > MEMO_MOST_SAVED_ENTRIES ||
            head->identity.key_words - 1 >= MEMO_MAX_WORDS ||
            head->identity.value_words - 1 >= MEMO_MAX_WORDS || memo_table_words(head) > left)
            return memo_damaged;
        const struct memo_entries entries = memo_entries_of(head);
        sum = memo_sum_table(sum, head, &entries);
    }
    if (sum != *found.end)
        return memo_damaged;
    *file = found;
    return NULL;
}

static inline bool memo_same_name(const struct memo_identity *a, const struct memo_identity *b)
{
    return memcmp(a->name, b->name, sizeof a->name) == 0;
}

static inline bool memo_same_identity(const struct memo_identity *a, const struct memo_identity *b)
{
    return memcmp(a, b, sizeof *a) == 0;
}

/*
 * Sets `entries` to the table of this identity. Without one, returns what is wrong with the nearest
 * of that name; NULL if there is none either.
 */
MEMO_COLD const char *memo_find_saved(const struct memo_saved_file *file,
                                      const struct memo_identity *wanted,
                                      struct memo_entries *entries)
{
    static const char reasons[][48] = {
        "by another build or version of the function", "with other libraries",
        "for another variant of the processor", "under other floating-point controls"};
    int nearest = -1;
    for (const struct memo_saved_head *head = NULL; (head = memo_next_table(file, head));) {
        const struct memo_identity *its = &head->identity;
        if (memo_same_identity(its, wanted)) {
            *entries = memo_entries_of(head);
            return NULL;
        }
        int alike = !memo_same_name(its, wanted)          ? -1
                    : its->processor != wanted->processor ? 2 /* which may have picked other code */
                    : its->code != wanted->code           ? 0
                    : its->libraries != wanted->libraries ? 1
                    : its->controls != wanted->controls   ? 3
                                                          : 0;
        nearest = alike > nearest ? alike : nearest;
    }
    return nearest < 0 ? NULL : reasons[nearest];
}

#endif
