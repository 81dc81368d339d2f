/*
 * The runtime of -fmemo-profile-generate: keeps the threads' watches, and appends a line to the
 * profile as the process exits (docs/regions.md). It enters a module as slow_path.c does.
 */
#include "impls/pass/profiler/watch.h"

enum {
    MEMO_EXECUTIONS_TO_WATCH = 8, /* in one thread; a rarer region stays out of the profile */
    MEMO_MOST_WATCHES = 1 << 14,  /* of 32 KiB at most */
    MEMO_REPLAY_SHARE = 3,        /* replays take no more than this part of the time */
    MEMO_FREE_REPLAY_NS = 2000000,
    MEMO_NS_BETWEEN_PACES = 1000000
};

/* From -fmemo-profile-generate, of the first file that was linked. */
extern MEMO_PER_OBJECT const char memo_pass_profile_path[];

static struct {
    bool locked;
    bool has_thread_key;
    pthread_key_t thread_key;
    struct memo_watch *watches; /* of the threads that are alive */
    uint32_t watch_count;
    const struct memo_pass_probe *probes;
    uint64_t started_ns, started_cpu_ns, replays_ns;
    uint64_t paced_ns;           /* when the pace was last taken */
    uint64_t paced_us, pace_sum; /* the time that paces stand for, and their ps x us */
    char *path;                  /* MEMO_PROFILE_FILE */
} memo_profiler;

/* While it is set, probes do nothing: in a replay, in the program's own malloc, and at the end. */
static __thread bool memo_is_busy;

static void memo_lock_profiler(void)
{
    while (__atomic_exchange_n(&memo_profiler.locked, true, __ATOMIC_ACQUIRE))
        continue;
}

static void memo_unlock_profiler(void)
{
    __atomic_store_n(&memo_profiler.locked, false, __ATOMIC_RELEASE);
}

static uint64_t memo_cpu_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

/* A slot's handle is its watch, as an open handle is a table. Before that it counts down from 0. */
static struct memo_watch *memo_watch_of(memo_handle handle)
{
    return (struct memo_watch *)((uintptr_t)handle << MEMO_HANDLE_SHIFT);
}

static void memo_drop_watch(struct memo_watch **link)
{
    struct memo_watch *watch = *link;
    *link = watch->next;
    if (watch->thread == &memo_is_busy)
        *watch->slot = (struct memo_slot){0};
    munmap(watch, sizeof *watch);
    memo_profiler.watch_count--;
}

static void memo_end_watches(void *thread)
{
    memo_is_busy = true;
    memo_lock_profiler();
    for (struct memo_watch **link = &memo_profiler.watches; *link;) {
        if ((*link)->thread != thread) {
            link = &(*link)->next;
            continue;
        }
        memo_add_watch_to(&(*link)->probe->record->ended, *link);
        memo_drop_watch(link);
    }
    memo_unlock_profiler();
}

/* A child starts from nothing, or the parent's executions would count twice. */
static void memo_restart_profile(void)
{
    while (memo_profiler.watches)
        memo_drop_watch(&memo_profiler.watches);
    for (const struct memo_pass_probe *probe = memo_profiler.probes; probe;
         probe = probe->record->next)
        probe->record->ended = (struct memo_tally){0};
    memo_profiler.started_cpu_ns = memo_cpu_ns();
    memo_unlock_profiler();
}

static struct memo_watch *memo_new_watch(const struct memo_pass_probe *probe,
                                         struct memo_slot *slot)
{
    if (!memo_profiler.has_thread_key ||
        memo_read_shared(&memo_profiler.watch_count) >= MEMO_MOST_WATCHES ||
        pthread_setspecific(memo_profiler.thread_key, &memo_is_busy) != 0)
        return NULL;
    struct memo_watch *watch = (struct memo_watch *)mmap(
        NULL, sizeof *watch, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (watch == MAP_FAILED)
        return NULL;
    watch->probe = probe;
    watch->slot = slot;
    watch->thread = &memo_is_busy;
    watch->executions = MEMO_EXECUTIONS_TO_WATCH - 1;
    memo_lock_profiler();
    watch->next = memo_profiler.watches;
    memo_profiler.watches = watch;
    memo_profiler.watch_count++;
    if (!probe->record->listed) {
        probe->record->listed = true;
        probe->record->next = memo_profiler.probes;
        memo_profiler.probes = probe;
    }
    memo_unlock_profiler();
    return watch;
}

MEMO_OUTLINE bool memo_start_watching(const struct memo_pass_probe *probe, struct memo_slot *slot)
{
    if (--slot->handle > -MEMO_EXECUTIONS_TO_WATCH)
        return false;
    int saved_errno = errno;
    memo_is_busy = true;
    struct memo_watch *watch = memo_new_watch(probe, slot);
    memo_is_busy = false;
    errno = saved_errno;
    if (watch)
        slot->handle = (memo_handle)((uintptr_t)watch >> MEMO_HANDLE_SHIFT);
    else
        slot->leave = MEMO_LONGEST_LEAVE;
    return watch;
}

/* Tables are priced at the pace that the machine had while the regions were timed. */
static void memo_take_pace(void)
{
    uint64_t now_ns = memo_clock_ns(), us = (now_ns - memo_profiler.paced_ns) / 1000 + 1;
    memo_write_shared(&memo_profiler.paced_ns, now_ns);
    memo_profiler.paced_us += us;
    memo_profiler.pace_sum += us * memo_pace_ps();
}

MEMO_OUTLINE void memo_end_burst(struct memo_watch *watch)
{
    uint64_t start_ns = memo_clock_ns();
    if (!watch->costed ||
        memo_read_shared(&memo_profiler.replays_ns) <
            MEMO_FREE_REPLAY_NS + (start_ns - memo_profiler.started_ns) / MEMO_REPLAY_SHARE) {
        memo_is_busy = true;
        memo_take_timing(watch, memo_replay_ps(watch->probe->replay, watch->burst,
                                               watch->probe->key_words, watch->burst_keys));
        if (start_ns > memo_read_shared(&memo_profiler.paced_ns) + MEMO_NS_BETWEEN_PACES) {
            memo_lock_profiler();
            memo_take_pace();
            memo_unlock_profiler();
        }
        memo_is_busy = false;
        __atomic_add_fetch(&memo_profiler.replays_ns, memo_clock_ns() - start_ns, __ATOMIC_RELAXED);
    }
    memo_plan_burst(watch);
}

void memo_pass_observe(const struct memo_pass_probe *probe, struct memo_slot *slot,
                       const uint64_t *key, uint64_t epoch)
{
    slot->leave = 0;
    if (memo_is_busy || (slot->handle <= 0 && !memo_start_watching(probe, slot)))
        return;
    struct memo_watch *watch = memo_watch_of(slot->handle);
    watch->executions++;
    if (!probe->replay) {
        memo_grant_probe_leave(watch, MEMO_LONGEST_LEAVE);
        return;
    }
    if (probe->key_words == 1)
        memo_see_key(watch, key, 1);
    else
        memo_see_key(watch, key, probe->key_words);
    if (watch->executions >= watch->burst_due && memo_add_to_burst(watch, key, epoch))
        memo_end_burst(watch);
}

static void memo_print_bits(FILE *json, const char *name, const uint64_t *words, uint32_t count)
{
    fprintf(json, ",\"%s\":\"", name);
    while (count--)
        fprintf(json, "%016llx", (unsigned long long)words[count]);
    fputs("\"", json);
}

static void memo_print_probe(FILE *json, const struct memo_pass_probe *probe)
{
    const struct memo_tally *tally = &probe->record->ended;
    fprintf(json, "{%s,\"executions\":%llu", probe->identity,
            (unsigned long long)tally->executions);
    if (probe->replay)
        fprintf(json,
                ",\"observed\":%llu,\"distinct\":%llu,\"most_distinct\":%llu,\"collisions\":%llu,"
                "\"near_hits\":%llu,\"varied_bytes\":\"%llx\",\"cost_ps\":%llu",
                (unsigned long long)tally->observed, (unsigned long long)tally->distinct,
                (unsigned long long)tally->most_distinct, (unsigned long long)tally->collisions,
                (unsigned long long)tally->near_hits, (unsigned long long)tally->varied_bytes,
                (unsigned long long)(tally->costed ? tally->costed_ps / tally->costed : 0));
    if (probe->replay && probe->key_words <= MEMO_SHORT_KEY_WORDS) {
        memo_print_bits(json, "one_bits", tally->bits.ones, probe->key_words);
        memo_print_bits(json, "edge_bits", tally->bits.edges, probe->key_words);
    }
    fputs(probe->record->next ? "}," : "}", json);
}

static void memo_print_profile(FILE *json)
{
    uint64_t cpu_ns = memo_cpu_ns() - memo_profiler.started_cpu_ns;
    if (!memo_profiler.paced_us)
        memo_take_pace();
    uint64_t pace_ps = memo_profiler.pace_sum / memo_profiler.paced_us;
    struct memo_table_costs one = memo_calibrate_table(1, pace_ps);
    struct memo_table_costs many = memo_calibrate_table(MEMO_LONG_SHAPE_WORDS, pace_ps);
    fprintf(json,
            "{\"memo_profile\":1,\"cpu_ns\":%llu,\"hit_ps\":%llu,\"miss_ps\":%llu,"
            "\"long_hit_ps\":%llu,\"long_miss_ps\":%llu,\"array_hit_ps\":%llu,\"probes\":[",
            (unsigned long long)cpu_ns, (unsigned long long)one.hit_ps,
            (unsigned long long)one.miss_ps, (unsigned long long)many.hit_ps,
            (unsigned long long)many.miss_ps, (unsigned long long)pace_ps);
    for (const struct memo_watch *watch = memo_profiler.watches; watch; watch = watch->next)
        memo_add_watch_to(&watch->probe->record->ended, watch);
    for (const struct memo_pass_probe *probe = memo_profiler.probes; probe;
         probe = probe->record->next)
        memo_print_probe(json, probe);
    fputs("]}\n", json);
}

__attribute__((constructor(101))) static void memo_start_profiler(void)
{
    int saved_errno = errno;
    const char *path = memo_getenv("MEMO_PROFILE_FILE");
    memo_profiler.path = path ? strdup(path) : NULL;
    memo_profiler.has_thread_key =
        pthread_key_create(&memo_profiler.thread_key, memo_end_watches) == 0;
    pthread_atfork(memo_lock_profiler, memo_unlock_profiler, memo_restart_profile);
    memo_profiler.started_ns = memo_profiler.paced_ns = memo_clock_ns();
    memo_profiler.started_cpu_ns = memo_cpu_ns();
    errno = saved_errno;
}

__attribute__((destructor(101))) static void memo_stop_profiler(void)
{
    memo_is_busy = true;
    memo_lock_profiler();
    const char *path = memo_profiler.path ? memo_profiler.path : memo_pass_profile_path;
    struct memo_line line;
    if (memo_open_line(&line))
        memo_print_profile(line.text);
    memo_unlock_profiler();
    if (!memo_append_line(&line, path))
        memo_complain("cannot write the profile %s: %s", path, strerror(errno));
}
