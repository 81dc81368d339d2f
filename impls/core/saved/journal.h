/* Entries on their way to a file, with how often each was used. Nothing here changes errno. */
#ifndef MEMO_CORE_SAVED_JOURNAL_H
#define MEMO_CORE_SAVED_JOURNAL_H

#include "impls/core/memory.h"
#include "impls/core/saved/entries.h"

enum {
    MEMO_FIRST_JOURNAL_ROOM = 256
};

/*
 * It grows to twice `most` entries, or as far as its budget allows, and then falls back to the half
 * that was used most. One mapping holds the entries, then their uses, then the index.
 */
struct memo_journal {
    struct memo_entries entries;
    uint32_t *uses;
    struct memo_budget *budget; /* or NULL */
    uint32_t room, most;
    bool is_starved; /* it was refused memory */
    bool is_moving;  /* at any other time, a signal's handler finds `count` whole entries */
};

/* Zeros, or NULL. Not malloc, which the memoized call may have interrupted. */
MEMO_COLD void *memo_map_unbudgeted(uint64_t bytes)
{
    int saved_errno = errno;
    void *memory = bytes > SIZE_MAX / 2 ? MAP_FAILED
                                        : mmap(NULL, (size_t)bytes, PROT_READ | PROT_WRITE,
                                               MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    errno = saved_errno;
    return memory == MAP_FAILED ? NULL : memory;
}

static inline uint64_t memo_journal_bytes(const struct memo_journal *journal, uint32_t room)
{
    return 8 * (uint64_t)room * journal->entries.stride +
           4 * ((uint64_t)room + memo_slots_for(room));
}

static inline void memo_free_journal(const struct memo_journal *journal)
{
    if (journal->room)
        munmap(journal->entries.words, (size_t)memo_journal_bytes(journal, journal->room));
}

/* There must be room. Uses stop at 2^31. */
MEMO_OUTLINE void memo_journal_put(struct memo_journal *journal, const uint64_t *key,
                                   const uint64_t *value, uint32_t uses)
{
    struct memo_entries *entries = &journal->entries;
    uint32_t position = memo_find_entry(entries, key, true);
    if (position == entries->count) {
        uint64_t *entry = memo_entry_at(entries, position);
        journal->uses[position] = 0;
        memo_words_copy(entry, key, entries->key_words);
        memo_words_copy(entry + entries->key_words, value, entries->stride - entries->key_words);
        __atomic_signal_fence(__ATOMIC_SEQ_CST);
        entries->count++;
    }
    uses += journal->uses[position];
    journal->uses[position] = uses < INT32_MAX ? uses : INT32_MAX;
}

MEMO_COLD uint32_t memo_used_more_than(const struct memo_journal *journal, uint32_t uses)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < journal->entries.count; i++)
        count += journal->uses[i] > uses;
    return count;
}

/* Keeps the `kept` most used entries, the earlier of equals, in their order. */
MEMO_COLD void memo_thin_journal(struct memo_journal *journal, uint32_t kept, uint32_t slots)
{
    struct memo_entries *entries = &journal->entries;
    uint32_t least = 0, count = entries->count;
    for (uint32_t most = kept < count ? INT32_MAX : 0; least < most;) {
        uint32_t middle = least + (most - least) / 2;
        if (memo_used_more_than(journal, middle) > kept)
            least = middle + 1;
        else
            most = middle;
    }
    uint32_t equals = kept - memo_used_more_than(journal, least);
    entries->count = 0;
    entries->slots = slots;
    memset(entries->index, 0, 4 * (size_t)slots);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t uses = journal->uses[i];
        if (uses < least || (uses == least && !equals))
            continue;
        equals -= uses == least;
        uint64_t *entry = memo_entry_at(entries, entries->count);
        memmove(entry, memo_entry_at(entries, i), 8 * (size_t)entries->stride);
        memo_find_entry(entries, entry, true);
        journal->uses[entries->count++] = uses;
    }
}

/* The room to grow to. It takes at most half of what is left, as other journals will want some. */
MEMO_COLD uint32_t memo_next_room(const struct memo_journal *journal)
{
    uint64_t more = journal->room ? journal->room : (uint32_t)MEMO_FIRST_JOURNAL_ROOM;
    if (journal->budget) {
        size_t left =
            journal->budget->limit_bytes - memo_read_shared(&journal->budget->mapped_bytes);
        while (more && memo_journal_bytes(journal, (uint32_t)more) > left / 2)
            more = more > journal->room / 8 ? more / 2 : 0;
    }
    more += journal->room;
    return more < 2 * journal->most ? (uint32_t)more : 2 * journal->most;
}

/* The index is left to be rebuilt. */
MEMO_COLD bool memo_grow_journal(struct memo_journal *journal, uint32_t room)
{
    struct memo_entries *entries = &journal->entries;
    uint64_t bytes = memo_journal_bytes(journal, room);
    size_t old_bytes = journal->room ? (size_t)memo_journal_bytes(journal, journal->room) : 0;
    /* It outlives its thread, so it has no share: only the budget's limit holds. */
    struct memo_budget none = {SIZE_MAX / 2, 0, 0, 0};
    struct memo_account account = {journal->budget ? journal->budget : &none, 0, NULL};
    void *words = room > journal->room && bytes < SIZE_MAX / 2
                      ? memo_remap_beyond_share(&account, entries->words, old_bytes, (size_t)bytes)
                      : NULL;
    if (!words)
        return false;
    entries->words = (uint64_t *)words;
    journal->uses =
        (uint32_t *)memmove(memo_entry_at(entries, room), memo_entry_at(entries, journal->room),
                            4 * (size_t)entries->count);
    entries->index = journal->uses + room;
    journal->room = room;
    return true;
}

MEMO_COLD void memo_make_journal_room(struct memo_journal *journal)
{
    uint32_t kept = journal->room;
    journal->is_moving = true;
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    if (!memo_grow_journal(journal, memo_next_room(journal))) {
        if (journal->room < 2 * journal->most)
            memo_write_shared(&journal->is_starved, true);
        kept /= 2;
    }
    if (journal->room)
        memo_thin_journal(journal, kept, memo_slots_for(journal->room));
    __atomic_signal_fence(__ATOMIC_SEQ_CST);
    journal->is_moving = false;
}

MEMO_OUTLINE void memo_journal_add(struct memo_journal *journal, const uint64_t *key,
                                   const uint64_t *value, uint32_t uses)
{
    if (journal->entries.count == journal->room)
        memo_make_journal_room(journal);
    if (journal->room)
        memo_journal_put(journal, key, value, uses);
}

/* Without `uses`, they count as never used. */
MEMO_COLD void memo_journal_add_all(struct memo_journal *journal,
                                    const struct memo_entries *entries, const uint32_t *uses)
{
    for (uint32_t i = 0; i < entries->count; i++) {
        const uint64_t *entry = memo_entry_at(entries, i);
        memo_journal_add(journal, entry, entry + entries->key_words, uses ? uses[i] : 0);
    }
}

#endif
