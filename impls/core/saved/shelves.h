/*
 * The saved tables of one copy of the runtime. A *shelf* stands for a function under one set of
 * floating-point controls. It has the loaded entries, which all threads read, and a journal for
 * each thread. Nothing here is ever freed, and lists only grow, so they are whole at a fork or
 * exit.
 */
#ifndef MEMO_CORE_SAVED_SHELVES_H
#define MEMO_CORE_SAVED_SHELVES_H

#include "impls/core/saved/file.h"
#include "impls/core/saved/journal.h"

enum {
    MEMO_LOCK_WAIT_MS = 10000,
    /* Tables of one name that a file keeps from earlier runs: other builds, other processors. */
    MEMO_KEPT_NAMESAKES = 8
};

/* It outlives its thread, and passes to the next. */
struct memo_thread_journal {
    struct memo_journal journal;
    struct memo_thread_journal *next;
    const int *user; /* a thread, by its errno */
    bool taken;
    bool busy; /* against a signal's handler, and the thread that exits */
};

/* A file that is loaded, saved to, or both. */
struct memo_place {
    struct memo_place *next;
    struct memo_saved_file loaded;
    bool was_read;
    char path[PATH_MAX];
};

struct memo_shelf {
    struct memo_shelf *next;
    const void *function;
    const bool *has_hidden_state;
    struct memo_identity identity;
    struct memo_entries loaded;
    const struct memo_place *destination; /* NULL if it is not to be saved */
    struct memo_thread_journal *journals;
};

struct memo_shelves {
    struct memo_shelf *first;
    struct memo_place *places;
    struct memo_place *load, *save; /* by the settings, or NULL */
    /* A pointer, so that a file which memoizes nothing holds no code to save. */
    void (*save_all)(struct memo_shelves *);
    uint64_t processor;
    uint32_t most_entries;
    bool busy;   /* while a list grows */
    bool forked; /* so a journal may be busy for ever */
};

/* Gives up in the end, as the holder may be the very code that a signal has interrupted. */
MEMO_COLD bool memo_acquire(bool *busy, int most_ms)
{
    while (__atomic_exchange_n(busy, true, __ATOMIC_ACQUIRE)) {
        if (most_ms-- <= 0)
            return false;
        usleep(1000);
    }
    return true;
}

MEMO_INLINE void memo_release(bool *busy)
{
    __atomic_store_n(busy, false, __ATOMIC_RELEASE);
}

/* Makes the path absolute now, because the program may change folder. NULL for NULL. */
MEMO_COLD struct memo_place *memo_place_of(struct memo_shelves *shelves, const char *path)
{
    struct memo_place *place =
        path ? (struct memo_place *)memo_map_unbudgeted(sizeof *place) : NULL;
    if (!place)
        return NULL;
    struct memo_place *known = NULL;
    if (!memo_make_absolute(place->path, path) || place->path[0] != '/') {
        memo_complain("the file of saved tables %.64s is ignored: its full path is too long", path);
    } else {
        for (known = shelves->places; known && strcmp(known->path, place->path) != 0;)
            known = known->next;
        if (!known) {
            place->next = shelves->places;
            return shelves->places = place;
        }
    }
    munmap(place, sizeof *place);
    return known;
}

MEMO_COLD void memo_load_shelf(struct memo_shelf *shelf, struct memo_place *place)
{
    if (!place->was_read) {
        const char *fault = memo_map_saved(&place->loaded, place->path);
        place->was_read = true;
        if (fault && (fault != memo_absent || place != shelf->destination))
            memo_complain("%s is not loaded: %s", place->path, fault);
    }
    const char *reason = memo_find_saved(&place->loaded, &shelf->identity, &shelf->loaded);
    if (reason)
        memo_complain("%s: the table of %s is not loaded: it was computed %s", place->path,
                      shelf->identity.name, reason);
}

static inline void memo_start_journal(struct memo_journal *journal,
                                      const struct memo_identity *identity, uint32_t most)
{
    memset(journal, 0, sizeof *journal);
    journal->entries.key_words = identity->key_words;
    journal->entries.stride = identity->key_words + identity->value_words;
    journal->most = most;
}

/* NULL without memory. */
MEMO_COLD struct memo_thread_journal *memo_take_journal(struct memo_shelf *shelf, uint32_t most,
                                                        struct memo_budget *budget)
{
    struct memo_thread_journal *own = shelf->journals;
    while (own && __atomic_exchange_n(&own->taken, true, __ATOMIC_ACQUIRE))
        own = own->next;
    if (!own && (own = (struct memo_thread_journal *)memo_map_unbudgeted(sizeof *own))) {
        memo_start_journal(&own->journal, &shelf->identity, most);
        own->journal.budget = budget;
        own->taken = true;
        own->next = shelf->journals;
        shelf->journals = own;
    }
    if (own)
        own->user = &errno;
    return own;
}

static inline bool memo_is_bound_for(const struct memo_shelf *shelf, const struct memo_place *place)
{
    return shelf->destination == place && !memo_read_shared(shelf->has_hidden_state);
}

/* The first of those for this place that have the identity, or NULL. */
MEMO_COLD const struct memo_shelf *memo_shelf_like(const struct memo_shelf *shelf,
                                                   const struct memo_place *place,
                                                   const struct memo_identity *identity)
{
    while (shelf &&
           !(memo_is_bound_for(shelf, place) && memo_same_identity(&shelf->identity, identity)))
        shelf = shelf->next;
    return shelf;
}

/* Returns false if it could not be read. An exit from a signal's handler may have interrupted it.
 */
MEMO_COLD bool memo_collect_journal(struct memo_journal *all, struct memo_thread_journal *own,
                                    bool forked)
{
    bool is_ours = own->user == &errno;
    bool acquired = memo_acquire(&own->busy, is_ours ? 0 : forked ? 10 : MEMO_LOCK_WAIT_MS);
    if (!acquired && (!is_ours || own->journal.is_moving))
        return false;
    memo_journal_add_all(all, &own->journal.entries, own->journal.uses);
    if (acquired)
        memo_release(&own->busy);
    return true;
}

/* What the threads used comes first, then what was loaded, then what the file has now. */
MEMO_COLD void memo_draft_shelf(struct memo_draft *draft, const struct memo_shelves *shelves,
                                const struct memo_shelf *first,
                                const struct memo_saved_file *earlier)
{
    const struct memo_identity *identity = &first->identity;
    struct memo_journal all;
    bool dropped = false, interrupted = false;
    memo_start_journal(&all, identity, shelves->most_entries);
    for (const struct memo_shelf *shelf = first; shelf;
         shelf = memo_shelf_like(shelf->next, first->destination, identity))
        for (struct memo_thread_journal *own = shelf->journals; own; own = own->next)
            if (memo_collect_journal(&all, own, shelves->forked))
                dropped |= memo_read_shared(&own->journal.is_starved);
            else /* after a fork, another thread's are for the parent to save */
                interrupted |= !shelves->forked || own->user == &errno;
    memo_journal_add_all(&all, &first->loaded, NULL);
    struct memo_entries stored = {NULL, NULL, 0, 0, 0, 0};
    memo_find_saved(earlier, identity, &stored);
    memo_journal_add_all(&all, &stored, NULL);
    uint32_t count = all.entries.count < all.most ? all.entries.count : all.most;
    if (all.is_starved) {
        draft->error = ENOMEM;
    } else if (count) {
        memo_thin_journal(&all, count, memo_slots_for(count));
        memo_draft_table(draft, identity, &all.entries);
    }
    if (dropped)
        memo_complain("MEMO_MAX_BYTES was too small to save all results of %s", identity->name);
    if (interrupted)
        memo_complain("some results of %s are not saved: the exit interrupted a call",
                      identity->name);
    memo_free_journal(&all);
}

/* Other programs, and other copies of the runtime in this one, may save to the same file. */
MEMO_COLD void memo_draft_others(struct memo_draft *draft, const struct memo_shelves *shelves,
                                 const struct memo_place *place,
                                 const struct memo_saved_file *earlier)
{
    for (const struct memo_saved_head *head = NULL; (head = memo_next_table(earlier, head));) {
        int namesakes = 0;
        for (const struct memo_saved_head *newer = NULL;
             (newer = memo_next_table(earlier, newer)) != head;)
            namesakes += memo_same_name(&newer->identity, &head->identity);
        const struct memo_entries entries = memo_entries_of(head);
        if (namesakes < MEMO_KEPT_NAMESAKES &&
            !memo_shelf_like(shelves->first, place, &head->identity))
            memo_draft_table(draft, &head->identity, &entries);
    }
}

MEMO_COLD void memo_save_place(const struct memo_shelves *shelves, const struct memo_place *place)
{
    const struct memo_shelf *shelf = shelves->first;
    while (shelf && !memo_is_bound_for(shelf, place))
        shelf = shelf->next;
    if (!shelf)
        return;
    char path[PATH_MAX];
    memo_follow_links(path, place->path);
    int folder = memo_lock_folder(path);
    struct memo_saved_file earlier = {NULL, NULL};
    const char *fault = memo_map_saved(&earlier, path);
    if (euidaccess(path, W_OK) != 0 && errno != ENOENT) { /* which a rename would not notice */
        fault = strerror(errno);
    } else if (!fault || fault == memo_absent || fault == memo_damaged) {
        struct memo_draft draft;
        memo_open_draft(&draft, path);
        for (; shelf && !draft.error; shelf = shelf->next)
            if (memo_shelf_like(shelves->first, place, &shelf->identity) == shelf)
                memo_draft_shelf(&draft, shelves, shelf, &earlier);
        memo_draft_others(&draft, shelves, place, &earlier);
        int error = memo_close_draft(&draft, path);
        fault = error ? strerror(error) : NULL;
    }
    if (fault)
        memo_complain("tables are not saved, and %s stays as it was: %s", path, fault);
    memo_unmap_saved(&earlier);
    if (folder >= 0) {
        flock(folder, LOCK_UN); /* a child that was forked meanwhile shares the lock */
        close(folder);
    }
}

MEMO_COLD void memo_save_shelves(struct memo_shelves *shelves)
{
    int cancels;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancels);
    if (memo_acquire(&shelves->busy, MEMO_LOCK_WAIT_MS)) {
        for (const struct memo_place *place = shelves->places; place; place = place->next)
            memo_save_place(shelves, place);
        memo_release(&shelves->busy);
    } else {
        memo_complain("tables are not saved: the exit interrupted their loading");
    }
    pthread_setcancelstate(cancels, &cancels);
}

#endif
