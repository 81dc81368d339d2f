/* What a call keeps while it is recorded or replayed, from its start to its finish. */
#ifndef MEMO_CHANNELS_LOGGING_H
#define MEMO_CHANNELS_LOGGING_H

#include "impls/channels/cache.h"
#include "impls/channels/renaming.h"

/*
 * A logged call's caller may be unlogged, but a logged caller's callee never is.
 *
 * All the ids in an entry and its callees' are those of one execution. So a replay that has made a
 * channel records a copy as it goes.
 */
struct logging {
    struct entry *source; /* what is replayed, or may be again; or NULL */
    struct entry *record; /* NULL while the call has gone just as its source did */
    uint32_t cursor;      /* the source's next event */
    uint32_t latest;      /* the present event: in the record if there is one, else in the source */
    bool is_replaying;
    bool awaits_outcome; /* of the present event */
    bool is_whole;       /* no code has run, here or in a callee */
    bool was_found;
    uint16_t waits;      /* for the present event's logged outcome */
    uint16_t tries;      /* left, to come back to the source */
    struct cache *cache; /* NULL for a routine that is logged only for its caller */
    struct cache *payer; /* that of the nearest call that was looked up */
    struct renaming *renaming, own_renaming; /* a callee that its caller's log names shares it */
    uint64_t *ghost;   /* the source's state at `cursor`, while `tries` are left */
    uint64_t shadow[]; /* while recording: the state as the record's patches leave it */
};

/* For a frame that was just pushed. `logged` is the entry that its caller's replay has, or NULL. */
void memo_logging_start(struct memo_task *task, struct entry *logged);
/* Keeps the entry, tells the caller's log, and pops the frame. */
void memo_logging_finish(struct memo_task *task);
/* The call and its callers run on unlogged. The frame must be a true continuation. */
void memo_logging_abandon(struct memo_task *task);
/* Starts a record with the source's events so far, if there is none. */
void memo_logging_copy_source(struct run *run, struct logging *logging);
void memo_logging_drop_source(struct run *run, struct logging *logging);

static inline struct event *present_event(const struct logging *logging)
{
    return event_at(logging->record ? logging->record : logging->source, logging->latest);
}

static inline bool is_too_long(const struct run *run, const struct entry *entry)
{
    return entry->words + entry->nested_words > run->settings.entry_bytes / 8;
}

/* Room for an event at the end of the record, which becomes the present one. */
static inline struct event *reserve_event(struct run *run, struct logging *logging, uint32_t words)
{
    if (memo_unlikely(logging->record->words + words > logging->record->room))
        logging->record = memo_entry_widen(run, logging->record, words);
    logging->latest = logging->record->words;
    return event_at(logging->record, logging->latest);
}

#endif
