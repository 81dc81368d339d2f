#include "impls/channels/entry.h"

static size_t bytes_for(uint32_t words)
{
    return sizeof(struct entry) + sizeof(uint64_t) * words;
}

static struct entry *take_entry(struct run *run, uint32_t words, uint32_t *room)
{
    size_t bytes = pool_rounded(bytes_for(words));
    *room = (uint32_t)((bytes - sizeof(struct entry)) / sizeof(uint64_t));
    return run_take(run, bytes);
}

struct entry *memo_entry_new(struct run *run, const struct memo_routine *routine, const void *in,
                             uint32_t expected_words)
{
    uint32_t words = first_event_at(routine), room;
    struct entry *entry = take_entry(run, words > expected_words ? words : expected_words, &room);
    *entry = (struct entry){.routine = routine, .holders = 1, .words = words, .room = room};
    put_words(entry->data, in, routine->in_bytes);
    return entry;
}

struct entry *memo_entry_widen(struct run *run, struct entry *entry, uint32_t more_words)
{
    uint32_t room, words = entry->words + (more_words > entry->words ? more_words : entry->words);
    struct entry *wider = take_entry(run, words, &room);
    memcpy(wider, entry, bytes_for(entry->words));
    wider->room = room;
    run_give(run, entry, bytes_for(entry->room));
    return wider;
}

/* With a list in place of recursion, as calls may nest more deeply than the stack allows. */
void memo_entry_release(struct run *run, struct entry *entry)
{
    if (--entry->holders)
        return;
    entry->older = NULL;
    while (entry) {
        struct entry *rest = entry->older;
        for (uint32_t at = first_event_at(entry->routine); entry->calls;
             at += event_at(entry, at)->words) {
            if (event_at(entry, at)->kind != EVENT_CALL)
                continue;
            struct entry *callee = callee_of(event_at(entry, at));
            entry->calls--;
            if (!--callee->holders) {
                callee->older = rest;
                rest = callee;
            }
        }
        run_give(run, entry, bytes_for(entry->room));
        entry = rest;
    }
}
