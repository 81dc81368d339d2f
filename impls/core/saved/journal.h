/* Entries on their way to a file, with how often each was used. Nothing here changes errno. */
#ifndef MEMO_CORE_SAVED_JOURNAL_H
#define MEMO_CORE_SAVED_JOURNAL_H

#include "impls/core/memory.h"
#include "impls/core/saved/entries.h"

enum {
    MEMO_FIRST_JOURNAL_ROOM = 256
};

/* It grows to twice `most` entries, and then falls back to the `most` that were used most. */
struct memo_journal {
    struct memo_entries entries;
    uint32_t *uses;
    uint32_t room, most;
    bool is_starved; /* the kernel refused more room */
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
        uint64_t *entry = memo_entry_at(entries, entries->count++);
        memo_words_copy(entry, key, entries->key_words);
        memo_words_copy(entry + entries->key_words, value, entries->stride - entries->key_words);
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

/* Moves the `kept` most used entries, the earlier of equals, to a new `room`. They keep their
 * order.
 */
MEMO_COLD bool memo_move_journal(struct memo_journal *journal, uint32_t kept, uint32_t room)
{
    const struct memo_journal old = *journal;
    uint64_t *words = (uint64_t *)memo_map_unbudgeted(memo_journal_bytes(journal, room));
    if (!words)
        return false;
    uint32_t least = 0;
    for (uint32_t most = kept < old.entries.count ? INT32_MAX : 0; least < most;) {
        uint32_t middle = least + (most - least) / 2;
        if (memo_used_more_than(&old, middle) > kept)
            least = middle + 1;
        else
            most = middle;
    }
    uint32_t equals = kept - memo_used_more_than(&old, least);
    journal->room = room;
    journal->entries.words = words;
    journal->entries.count = 0;
    journal->entries.slots = memo_slots_for(room);
    journal->entries.index = (uint32_t *)memo_entry_at(&journal->entries, room);
    journal->uses = journal->entries.index + journal->entries.slots;
    for (uint32_t i = 0; i < old.entries.count; i++) {
        if (old.uses[i] < least || (old.uses[i] == least && !equals))
            continue;
        equals -= old.uses[i] == least;
        const uint64_t *entry = memo_entry_at(&old.entries, i);
        memo_journal_put(journal, entry, entry + old.entries.key_words, old.uses[i]);
    }
    memo_free_journal(&old);
    return true;
}

MEMO_OUTLINE void memo_journal_add(struct memo_journal *journal, const uint64_t *key,
                                   const uint64_t *value, uint32_t uses)
{
    uint32_t room = journal->room;
    if (journal->entries.count == room && !journal->is_starved) {
        uint32_t kept = room < 2 * journal->most ? room : journal->most;
        room = room ? 2 * room : (uint32_t)MEMO_FIRST_JOURNAL_ROOM;
        journal->is_starved =
            !memo_move_journal(journal, kept, room < 2 * journal->most ? room : 2 * journal->most);
    }
    if (!journal->is_starved)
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
