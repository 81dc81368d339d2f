#include "impls/channels/environment.h"

#include "impls/core/process.h"

const char *memo_channels_configure(struct memo_run_settings *settings)
{
    const struct {
        struct memo_option option;
        const char *member;
        uint32_t *number;
    } all[] = {
        {{"MEMO_CHANNEL_SLICE", 0, 1, UINT32_MAX, "the communications of a turn", NULL},
         "slice",
         &settings->slice},
        {{"MEMO_CHANNEL_ENTRIES", 0, 0, 1 << 24, "the entries of a routine", NULL},
         "entries",
         &settings->entries},
        {{"MEMO_CHANNEL_ENTRY_BYTES", 0, 0, 1 << 28, "the size of an entry", NULL},
         "entry_bytes",
         &settings->entry_bytes},
        {{"MEMO_CHANNEL_PATIENCE", 0, 0, 1000, "the turns that a receive waits", NULL},
         "patience",
         &settings->patience},
        {{"MEMO_CHANNEL_BYPASS", 0, 0, 1, "log few calls where entries go unused", NULL},
         "bypass",
         &settings->bypass},
    };
    for (size_t i = 0; i < MEMO_COUNT(all); i++) {
        const char *text = memo_getenv(all[i].option.name);
        uint64_t number = *all[i].number;
        if (number < all[i].option.least || number > all[i].option.most)
            return all[i].member;
        if (text)
            memo_set_number("", &all[i].option, memo_trim(text, strlen(text)), &number);
        *all[i].number = (uint32_t)number;
    }
    return NULL;
}

static struct memo_process *process; /* NULL unless MEMO_STATS is set */

static void leave_process(void)
{
    memo_leave_process(process);
}

static void join_process(void)
{
    static const struct memo_traits traits = {.name = "channels"};
    struct memo_settings settings;
    if (!memo_getenv("MEMO_STATS"))
        return;
    memo_read_settings(&settings, &traits);
    process = memo_join_process(&settings, traits.name);
    if (atexit(leave_process) != 0)
        memo_complain("MEMO_STATS: cannot arrange to write it at exit");
}

void memo_channels_count(const char *routine, const struct memo_call_counts *counts)
{
    static pthread_once_t joined = PTHREAD_ONCE_INIT;
    pthread_once(&joined, join_process);
    struct memo_counters *record = process ? memo_take_counters(&process->counters, routine) : NULL;
    if (!record)
        return;
    const uint64_t answers[MEMO_UNSURE] = {[MEMO_HIT] = counts->hits,
                                           [MEMO_MISS] = counts->misses + counts->partial_hits,
                                           [MEMO_BYPASS] = counts->bypassed};
    for (int i = 0; i < MEMO_UNSURE; i++)
        __atomic_add_fetch(&record->answers[i], answers[i], __ATOMIC_RELAXED);
    const struct memo_figure figures[] = {
        {"partial_hits", (int64_t)counts->partial_hits},
        {"used_memo", (int64_t)(counts->hits + counts->partial_hits)},
        {"give_ups", (int64_t)counts->give_ups},
        {"replayed_events", (int64_t)counts->replayed_events}};
    for (size_t i = 0; i < MEMO_COUNT(figures); i++)
        memo_add_to_figure(memo_figure(&record->figures, figures[i].name), figures[i].value);
    memo_release_counters(record);
}
