/* A thread's use of a shelf: what stands before its table when files are loaded or saved. */
#ifndef MEMO_CORE_SAVED_TIER_H
#define MEMO_CORE_SAVED_TIER_H

#include "impls/core/saved/identity.h"
#include "impls/core/state.h"

enum {
    MEMO_LEAVE_WHILE_EMPTY = 1 << 20,
    MEMO_TRAIL_SLOTS = 1 << 16,
    MEMO_JUMPS_BEFORE_TRAIL = 1 << 14
};

/*
 * While saving, the journal takes the strategy's place, so no bypass or eviction decides what is
 * saved. Otherwise the strategy sees the calls that the loaded entries do not answer.
 */
struct memo_tier {
    /*
     * What an open handle leads to in place of `table`: a strategy that follows the loaded entries
     * in its inlined peek, and is shown no other call.
     */
    struct memo_table follower;
    struct memo_table *table;
    struct memo_entries loaded;
    uint32_t next; /* in the journal if there is one, else in `loaded` */
    uint32_t controls;
    struct memo_thread_journal *journal;
    /*
     * By where a jump out of order landed, where the next one did. Calls that interleave two orders
     * mostly do so as they did before. NULL until there were many jumps.
     */
    uint32_t *trail;
    uint32_t landed, jumps;
    struct memo_account account; /* of the trail, which no shrinking of the tables could free */
    bool is_bound;
    bool may_open; /* no call needs counting, verifying or a check of the controls */
};

static inline bool memo_names_file(const char *wish)
{
    return wish && *wish;
}

static inline bool memo_has_files(const struct memo_runtime *runtime,
                                  const struct memo_function *function)
{
    const struct memo_wishes *wishes = function->wishes;
    return runtime->shelves.load || runtime->shelves.save ||
           (wishes && (memo_names_file(wishes->load) || memo_names_file(wishes->save)));
}

static inline void memo_add_tier(struct memo_table *table, struct memo_budget *budget)
{
    struct memo_tier *tier = (struct memo_tier *)memo_map_unbudgeted(sizeof *tier);
    if (!tier)
        return;
    tier->table = table;
    tier->account.budget = budget;
    table->tier = tier->follower.tier = tier;
    table->steered = true;
}

/* Whether the strategy may do without the calls for a while. */
MEMO_INLINE bool memo_tier_is_empty(const struct memo_tier *tier)
{
    return !tier || (!tier->loaded.count && !tier->journal);
}

/* Under the shelves' lock. NULL without memory. */
MEMO_COLD struct memo_shelf *memo_shelf_for(struct memo_runtime *runtime,
                                            const struct memo_function *function,
                                            struct memo_shape shape, uint32_t controls)
{
    static const struct memo_wishes none = {0, NULL, NULL, NULL, NULL, NULL, 0};
    const struct memo_wishes *wishes = function->wishes ? function->wishes : &none;
    struct memo_shelves *shelves = &runtime->shelves;
    struct memo_shelf *shelf = shelves->first;
    while (shelf && (shelf->function != function || shelf->identity.controls != controls))
        shelf = shelf->next;
    if (shelf || !(shelf = (struct memo_shelf *)memo_map_unbudgeted(sizeof *shelf)))
        return shelf;
    if (!shelves->first)
        shelves->processor = memo_processor_variant(runtime->settings.tunables);
    struct memo_identity *identity = &shelf->identity;
    const void *libm_code = memo_read_shared(&function->libm_code);
    snprintf(identity->name, sizeof identity->name, "%s", memo_read_shared(&function->name));
    identity->key_words = shape.key_words;
    identity->value_words = shape.value_words;
    identity->processor = shelves->processor;
    identity->controls = controls;
    memo_identify_code(identity, libm_code ? libm_code : function, libm_code, wishes->identity);
    shelf->function = function;
    shelf->has_hidden_state = &function->has_hidden_state;
    shelf->destination =
        memo_names_file(wishes->save) ? memo_place_of(shelves, wishes->save) : shelves->save;
    struct memo_place *source =
        memo_names_file(wishes->load) ? memo_place_of(shelves, wishes->load) : shelves->load;
    if (source)
        memo_load_shelf(shelf, source);
    shelf->next = shelves->first;
    shelves->first = shelf;
    shelves->most_entries = (uint32_t)runtime->settings.save_entries;
    memo_write_shared(&shelves->save_all, &memo_save_shelves);
    return shelf;
}

/* Leaves the table to its strategy alone. */
MEMO_COLD void memo_empty_tier(struct memo_tier *tier)
{
    if (tier->journal)
        memo_release(&tier->journal->taken);
    tier->journal = NULL;
    tier->loaded.count = tier->loaded.slots = tier->next = 0;
    tier->table->slot->handle = -memo_open_handle(tier->table);
}

MEMO_COLD void memo_end_tier(struct memo_tier *tier)
{
    memo_empty_tier(tier);
    memo_unmap(&tier->account, tier->trail, sizeof(uint32_t[MEMO_TRAIL_SLOTS]));
    munmap(tier, sizeof *tier);
}

/* Finds the shelf for the thread's present controls. */
MEMO_COLD void memo_bind_tier(struct memo_tier *tier, const struct memo_thread *thread,
                              const struct memo_function *function)
{
    struct memo_shelves *shelves = &thread->runtime->shelves;
    const struct memo_shape shape = tier->table->shape;
    int saved_errno = errno, cancels;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancels); /* reading a file would act on it */
    memo_empty_tier(tier);
    tier->controls = thread->controls;
    tier->is_bound = true;
    if (memo_has_files(thread->runtime, function) &&
        !memo_read_shared(&function->has_hidden_state) && shape.key_words && shape.value_words &&
        memo_acquire(&shelves->busy, MEMO_LOCK_WAIT_MS)) {
        struct memo_shelf *shelf = memo_shelf_for(thread->runtime, function, shape, tier->controls);
        if (shelf)
            tier->loaded = shelf->loaded;
        if (shelf && shelf->destination)
            tier->journal = memo_take_journal(shelf, shelves->most_entries, thread->account.budget);
        memo_release(&shelves->busy);
    }
    pthread_setcancelstate(cancels, &cancels);
    errno = saved_errno;
}

/* Programs mostly repeat arguments in the order of first use, so the next entry is tried first. */
MEMO_INLINE const uint64_t *memo_follow_or_find(const struct memo_entries *entries, uint32_t *next,
                                                const uint64_t *key)
{
    uint32_t position = *next;
    if (position >= entries->count ||
        !memo_same_words(memo_entry_at(entries, position), key, entries->key_words))
        position = memo_find_entry(entries, key, false);
    if (position == entries->count)
        return NULL;
    *next = position + 1;
    return memo_entry_at(entries, position);
}

MEMO_INLINE enum memo_answer memo_tier_hit(const struct memo_entries *entries,
                                           const uint64_t *entry, uint64_t *value)
{
    uint32_t word = entries->key_words;
    do {
        *value++ = entry[word];
        __asm__("" : "+r"(word)); /* or the loop becomes a call of memcpy, mostly for one word */
    } while (++word < entries->stride);
    return MEMO_HIT;
}

MEMO_OUTLINE enum memo_answer memo_ask_journal(struct memo_tier *tier, const uint64_t *key,
                                               uint64_t *value)
{
    struct memo_journal *journal = &tier->journal->journal;
    if (__atomic_exchange_n(&tier->journal->busy, true, __ATOMIC_ACQUIRE))
        return MEMO_BYPASS;
    const uint64_t *entry = memo_follow_or_find(&journal->entries, &tier->next, key);
    uint32_t position;
    if (entry) {
        journal->uses[tier->next - 1] += journal->uses[tier->next - 1] < INT32_MAX;
    } else if ((position = memo_find_entry(&tier->loaded, key, false)) < tier->loaded.count) {
        entry = memo_entry_at(&tier->loaded, position);
        memo_journal_add(journal, key, entry + tier->loaded.key_words, 1);
    }
    enum memo_answer answer = entry ? memo_tier_hit(&journal->entries, entry, value) : MEMO_MISS;
    memo_release(&tier->journal->busy);
    return answer;
}

MEMO_INLINE void memo_tier_lands(struct memo_tier *tier, uint32_t position, uint64_t *value)
{
    const uint64_t *words = tier->loaded.words;
    tier->landed = position % MEMO_TRAIL_SLOTS;
    *value = words[2 * (size_t)position + 1];
    memo_chosen_borrow(&tier->follower.strategy, words + 2 * (size_t)position + 2,
                       words + 2 * (size_t)tier->loaded.count);
}

MEMO_OUTLINE bool memo_tier_searches(struct memo_tier *tier, const uint64_t *key, uint64_t *value)
{
    uint32_t position = memo_probe_entries(&tier->loaded, key, 1, false);
    if (position == tier->loaded.count)
        return false;
    if (tier->trail)
        tier->trail[tier->landed] = position;
    else if (++tier->jumps == MEMO_JUMPS_BEFORE_TRAIL)
        tier->trail = (uint32_t *)memo_remap_beyond_share(&tier->account, NULL, 0,
                                                          sizeof(uint32_t[MEMO_TRAIL_SLOTS]));
    memo_tier_lands(tier, position, value);
    return true;
}

/* Whether the call jumps to where the trail says. The value's address does not wait for the key. */
MEMO_INLINE bool memo_tier_retraces(struct memo_tier *tier, const uint64_t *key, uint64_t *value)
{
    if (memo_unlikely(!tier->trail))
        return false;
    uint32_t position = tier->trail[tier->landed];
    if (memo_unlikely(position >= tier->loaded.count ||
                      tier->loaded.words[2 * (size_t)position] != *key))
        return false;
    memo_tier_lands(tier, position, value);
    return true;
}

/* MEMO_UNSURE leaves the call to the strategy. Opens the handle where peek can do without us. */
MEMO_OUTLINE enum memo_answer memo_ask_tier(struct memo_tier *tier,
                                            const struct memo_thread *thread,
                                            const struct memo_function *function,
                                            const uint64_t *key, uint64_t *value)
{
    struct memo_table *table = tier->table;
    if (memo_unlikely(!tier->is_bound || tier->controls != thread->controls))
        memo_bind_tier(tier, thread, function);
    bool may_open = tier->may_open;
    if (tier->journal)
        return memo_ask_journal(tier, key, value);
    const uint64_t *entry = memo_follow_or_find(&tier->loaded, &tier->next, key);
    if (entry && MEMO_CHOSEN_BORROWS && may_open) {
        memo_chosen_borrow(&tier->follower.strategy, entry + tier->loaded.stride,
                           memo_entry_at(&tier->loaded, tier->loaded.count));
        table->slot->handle = memo_open_handle(&tier->follower);
    }
    if (entry)
        return memo_tier_hit(&tier->loaded, entry, value);
    if (!thread->runtime->settings.offline) {
        if (may_open && !tier->loaded.count)
            table->slot->handle = memo_open_handle(table);
        return MEMO_UNSURE;
    }
    if (may_open && !tier->loaded.count)
        table->slot->leave = MEMO_LEAVE_WHILE_EMPTY;
    return MEMO_BYPASS;
}

/* A mechanism that does not follow the controls must still save nothing under the wrong ones. */
static inline void memo_note_result(const struct memo_tier *tier, const uint64_t *key,
                                    const uint64_t *value)
{
    if (memo_fpu_controls() != tier->controls ||
        __atomic_exchange_n(&tier->journal->busy, true, __ATOMIC_ACQUIRE))
        return;
    memo_journal_add(&tier->journal->journal, key, value, 1);
    memo_release(&tier->journal->busy);
}

#endif
