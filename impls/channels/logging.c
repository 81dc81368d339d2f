#include "impls/channels/logging.h"

#include "impls/channels/recorder.h"

static size_t state_bytes(const struct memo_routine *routine)
{
    return sizeof(uint64_t) * state_words(routine);
}

void memo_logging_start(struct memo_task *task, struct entry *logged)
{
    struct run *run = task->run;
    struct frame *frame = task->frame;
    const struct memo_routine *routine = frame->routine;
    struct logging *outer = frame->caller ? frame->caller->logging : NULL;
    struct cache *cache = routine->is_memoized ? memo_cache_of(run, routine) : NULL;
    struct entry *source = logged || !cache ? logged : memo_cache_find(cache, frame->state);
    if (cache && !logged) {
        cache->counts.calls++;
        if (!source && !outer && !is_worth_logging(run, &cache->worth, cache->counts.calls)) {
            cache->counts.bypassed++;
            return;
        }
        if (source)
            earn(run, &cache->worth);
        ++*(source ? &cache->counts.partial_hits : &cache->counts.misses);
    }
    struct logging *logging = run_take(run, sizeof *logging + state_bytes(routine));
    *logging =
        (struct logging){.source = source,
                         .cursor = first_event_at(routine),
                         .is_replaying = source,
                         .is_whole = source,
                         .was_found = source && !logged,
                         .cache = cache,
                         .payer = outer && (logged || !cache) ? outer->payer : cache,
                         .renaming = outer && logged ? outer->renaming : &logging->own_renaming};
    frame->logging = logging;
    if (source)
        source->holders++;
    if (!source || logging->renaming->count)
        logging->record =
            memo_entry_new(run, routine, frame->state, cache ? cache->usual_words : 0);
    if (!source)
        memcpy(logging->shadow, frame->state, state_bytes(routine));
}

void memo_logging_copy_source(struct run *run, struct logging *logging)
{
    struct entry *source = logging->source;
    if (logging->record)
        return;
    struct entry *record = memo_entry_new(run, source->routine, source->data, source->words);
    uint32_t at = record->words;
    memcpy(record->data + at, source->data + at, sizeof(uint64_t) * (logging->cursor - at));
    record->words = logging->cursor;
    for (; source->calls && at < record->words; at += event_at(record, at)->words)
        if (event_at(record, at)->kind == EVENT_CALL)
            hold_callee(record, event_at(record, at), callee_of(event_at(record, at)));
    logging->record = record;
}

void memo_logging_drop_source(struct run *run, struct logging *logging)
{
    if (logging->ghost)
        run_give(run, logging->ghost, state_bytes(logging->source->routine));
    if (logging->source)
        memo_entry_release(run, logging->source);
    logging->source = NULL;
    logging->ghost = NULL;
    logging->tries = 0;
}

static void end_logging(struct run *run, struct frame *frame)
{
    struct logging *logging = frame->logging;
    memo_logging_drop_source(run, logging);
    if (logging->record)
        memo_entry_release(run, logging->record);
    memo_renaming_destroy(run, &logging->own_renaming);
    run_give(run, logging, sizeof *logging + state_bytes(frame->routine));
    frame->logging = NULL;
}

void memo_logging_abandon(struct memo_task *task)
{
    for (struct frame *frame = task->frame; frame && frame->logging; frame = frame->caller)
        end_logging(task->run, frame);
}

/* The caller's present event is this call, as it once went. */
static void tell_replaying_caller(struct run *run, struct logging *outer, struct entry *entry)
{
    outer->awaits_outcome = true;
    struct entry *logged = callee_of(present_event(outer));
    if (logged == entry)
        return;
    memo_logging_copy_source(run, outer);
    outer->record->calls--;
    outer->record->nested_words -= logged->words + logged->nested_words;
    struct event *call = present_event(outer);
    hold_callee(outer->record, call, entry);
    memo_entry_release(run, logged);
    memo_renaming_apply(outer->renaming, call->data + call->outcome_at,
                        call->patch_at - call->outcome_at);
}

void memo_logging_finish(struct memo_task *task)
{
    struct run *run = task->run;
    struct frame *frame = task->frame, *caller = frame->caller;
    const struct memo_routine *routine = frame->routine;
    struct logging *logging = frame->logging, *outer = caller ? caller->logging : NULL;
    struct entry *entry = logging->record ? logging->record : logging->source;
    if (logging->was_found && logging->is_whole) {
        logging->cache->counts.partial_hits--;
        logging->cache->counts.hits++;
    }
    if (memo_unlikely(is_too_long(run, entry))) {
        memo_logging_abandon(task);
        memo_frame_pop(task);
        return;
    }
    if (logging->record)
        put_words(entry->data + result_at(routine), state_at(frame, routine->out_at),
                  routine->out_bytes);
    if (logging->cache)
        memo_cache_keep(run, logging->cache, entry);
    if (outer && outer->is_replaying) {
        outer->is_whole &= logging->is_whole;
        tell_replaying_caller(run, outer, entry);
    } else if (outer && !is_pure(entry)) {
        memo_record_call(run, caller, entry, frame->result_at);
    } else if (outer) {
        outer->payer->worth.hides_work = true;
    }
    end_logging(run, frame);
    memo_frame_pop(task);
    /* A caller that only makes calls has no event of its own at which to notice. */
    if (outer && outer->record && memo_unlikely(is_too_long(run, outer->record)))
        memo_logging_abandon(task);
}
