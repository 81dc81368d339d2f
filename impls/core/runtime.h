/* How a copy of the runtime, its threads and their tables start and end. */
#ifndef MEMO_CORE_RUNTIME_H
#define MEMO_CORE_RUNTIME_H

#include "impls/core/saved/tier.h"
#include "impls/core/state.h"

#include <time.h>

#ifndef MEMO_MECHANISM
#define MEMO_MECHANISM header
#endif

static inline uint64_t memo_clock_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

MEMO_OUTLINE void memo_end_thread(void *context)
{
    struct memo_thread *thread = (struct memo_thread *)context;
    thread->ended = true;
    while (thread->tables) {
        struct memo_table *table = thread->tables;
        thread->tables = table->next;
        if (table->tier)
            memo_end_tier(table->tier);
        table->slot->handle = 0;
        memo_chosen_destroy(&table->strategy, table->shape);
        if (table->counters)
            memo_release_counters(table->counters);
        if (table->profile)
            munmap(table->profile, sizeof *table->profile);
        if (table->starts_page)
            memo_unmap(&thread->account, table, sizeof *table);
    }
    memo_account_close(&thread->account);
    __atomic_sub_fetch(&thread->runtime->threads, 1, __ATOMIC_RELAXED);
}

/* In a forked child. The other threads' tables stay mapped and charged, but claim no share. */
static inline void memo_forget_other_threads(struct memo_runtime *runtime,
                                             const struct memo_thread *thread)
{
    size_t alive = thread->runtime && !thread->ended;
    runtime->process->budget.accounts -= runtime->threads - alive;
    runtime->threads = alive;
    runtime->shelves.busy = false;
    runtime->shelves.forked = true;
}

/* Once, before any call goes through `runtime`. */
static inline void memo_start_runtime(struct memo_runtime *runtime)
{
    int saved_errno = errno;
    memo_read_settings(&runtime->settings, &memo_chosen_traits);
    runtime->process = memo_join_process(&runtime->settings, memo_chosen_traits.name);
    runtime->counts = runtime->process->stats_path[0];
    runtime->has_thread_key = pthread_key_create(&runtime->thread_key, memo_end_thread) == 0;
    runtime->shelves.load = memo_place_of(&runtime->shelves, runtime->settings.load);
    runtime->shelves.save = memo_place_of(&runtime->shelves, runtime->settings.save);
    if (runtime->settings.tunables) /* programs overwrite their environment's strings */
        runtime->settings.tunables = strdup(runtime->settings.tunables);
    errno = saved_errno;
}

static inline void memo_leave_at_exit(int status, void *process)
{
    (void)status;
    memo_leave_process((struct memo_process *)process);
}

/* From a destructor. A handler that is added now runs after all others, so their calls are counted.
 */
static inline void memo_stop_runtime(struct memo_runtime *runtime)
{
    if (memo_read_shared(&runtime->shelves.save_all))
        runtime->shelves.save_all(&runtime->shelves);
    if (runtime->counts && on_exit(memo_leave_at_exit, runtime->process) != 0)
        memo_leave_process(runtime->process);
}

static inline bool memo_start_thread(struct memo_runtime *runtime, struct memo_thread *thread)
{
    if (!runtime->has_thread_key || pthread_setspecific(runtime->thread_key, thread) != 0)
        return false;
    memo_account_open(&thread->account, &runtime->process->budget);
    __atomic_add_fetch(&runtime->threads, 1, __ATOMIC_RELAXED);
    thread->runtime = runtime;
    thread->errno_location = &errno;
    thread->controls = memo_fpu_controls();
    return true;
}

/* Tables are packed into pages, so that a thread pays only for the functions that it calls. */
static inline struct memo_table *memo_place_table(struct memo_thread *thread)
{
    struct memo_table *newest = thread->tables;
    size_t page = memo_whole_pages(1);
    if (newest && ((uintptr_t)newest & (page - 1)) + 2 * sizeof *newest <= page)
        return newest + 1;
    struct memo_table *table = (struct memo_table *)memo_map(&thread->account, sizeof *table);
    if (table)
        table->starts_page = true;
    return table;
}

static inline void memo_grant_wishes(struct memo_table *table, const struct memo_wishes *wishes,
                                     struct memo_config *config)
{
    if (wishes->entries)
        config->entries = wishes->entries < UINT32_MAX ? wishes->entries : UINT32_MAX;
    if (wishes->options)
        memo_parse_options(wishes->options, &memo_chosen_traits, config->options);
    table->steered = wishes->always_replace || wishes->fully_offline;
}

/* Returns NULL without memory. */
MEMO_OUTLINE struct memo_table *memo_add_table(struct memo_runtime *runtime,
                                               struct memo_thread *thread,
                                               const struct memo_function *function,
                                               struct memo_shape shape, struct memo_slot *slot)
{
    const char *name = memo_read_shared(&function->name);
    int saved_errno = errno;
    bool started = thread->runtime || memo_start_thread(runtime, thread);
    struct memo_table *table = started ? memo_place_table(thread) : NULL;
    if (table) {
        table->next = thread->tables;
        table->slot = slot;
        table->shape = shape;
        if (runtime->counts)
            table->counters = memo_take_counters(&runtime->process->counters, name);
        if (table->counters && runtime->settings.profile)
            table->profile =
                memo_profile_new(&table->counters->figures, "mechanism_" MEMO_QUOTE(MEMO_MECHANISM),
                                 "strategy_" MEMO_QUOTE(MEMO_STRATEGY), runtime->settings.entries);
        struct memo_config config;
        config.entries = runtime->settings.entries;
        memcpy(config.options, runtime->settings.options, sizeof config.options);
        if (function->wishes)
            memo_grant_wishes(table, function->wishes, &config);
        config.account = &thread->account;
        config.function = name;
        config.expected_entries = memo_read_shared(&function->expected_entries);
        config.break_even_hits = memo_read_shared(&function->break_even_hits);
        config.clock_ns = memo_clock_ns;
        config.figures = table->counters ? &table->counters->figures : NULL;
        memo_chosen_init(&table->strategy, shape, &config);
        if (memo_has_files(runtime, function) || runtime->settings.offline)
            memo_add_tier(table, thread->account.budget);
        thread->tables = table;
        slot->handle = -memo_open_handle(table);
    }
    errno = saved_errno;
    return table;
}

/* For a thread above its share: its tables start again, and can now grow only within the share. */
MEMO_OUTLINE void memo_shrink_thread(struct memo_thread *thread)
{
    for (struct memo_table *table = thread->tables; table; table = table->next) {
        if (memo_within_share(&thread->account, 0))
            return;
        memo_chosen_clear(&table->strategy, table->shape);
    }
}

/* For when the floating-point environment is about to change: the next call will read it. */
static inline void memo_doubt_environment(struct memo_thread *thread)
{
    thread->doubts_controls = true;
    for (struct memo_table *table = thread->tables; table; table = table->next) {
        table->slot->handle = -memo_open_handle(table);
        table->only_counted = false;
    }
}

MEMO_OUTLINE void memo_adopt_environment(struct memo_thread *thread)
{
    for (struct memo_table *table = thread->tables; table; table = table->next)
        memo_chosen_clear(&table->strategy, table->shape);
    thread->controls = memo_fpu_controls();
}

#endif
