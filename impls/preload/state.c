#include "impls/preload/state.h"

#include "impls/preload/resolve.h"
#include "libm_versions.h"

#include <dlfcn.h>

struct memo_runtime preload_runtime;
struct preload_function preload_functions[PRELOAD_ENTRIES];
__thread struct preload_thread preload_thread;

/* Arrays, not pointers, which the loader would have to relocate. */
static const struct {
    char name[12], symbol[20], version[12];
    unsigned flags;
} symbols[] = {
#define MEMO_LIBM(name, signature, flags) {#name, #name, VERSION_OF_##name, flags},
#include "impls/core/libm.def"
#undef MEMO_LIBM
#define MEMO_ENTRY(number, name, signature, symbol, at, version) {#name, symbol, version, READ},
#include "rare_entries.def"
#undef MEMO_ENTRY
};

/* MEMO_FUNCTIONS as it was at the start: programs overwrite their environment's strings. */
static bool selected[PRELOAD_ENTRIES];

static void *resolved_early[PRELOAD_ENTRIES];

/* A library that memo-preload built exports a mark for each of its functions. */
static bool listed_elsewhere(struct memo_text name)
{
    char mark[256];
    snprintf(mark, sizeof mark, "memo_lists_%.*s", (int)name.length, name.start);
    bool listed = dlsym(RTLD_DEFAULT, mark);
    dlerror();
    return listed;
}

static void name_unknown_functions(const char *list)
{
    for (struct memo_text name; list && memo_next_function(&list, &name);) {
        size_t id = 0;
        while (id < PRELOAD_ENTRIES && !memo_text_is(name, symbols[id].name))
            id++;
        if (id == PRELOAD_ENTRIES && !listed_elsewhere(name))
            memo_complain("MEMO_FUNCTIONS: '%.*s' is not a function that this library memoizes",
                          (int)name.length, name.start);
    }
}

static void after_fork(void)
{
    memo_forget_other_threads(&preload_runtime, &preload_thread.thread);
}

static void start_once(void)
{
    memo_start_runtime(&preload_runtime);
    preload_start_rare();
    pthread_atfork(NULL, NULL, after_fork);
    name_unknown_functions(preload_runtime.settings.functions);
    for (size_t id = 0; id < PRELOAD_ENTRIES; id++)
        selected[id] = memo_function_selected(&preload_runtime.settings, symbols[id].name);
    int saved_errno = errno;
    for (size_t id = 0; id < PRELOAD_ENTRIES && resolve_can_be_early(); id++)
        resolved_early[id] = resolve_early(symbols[id].symbol, symbols[id].version);
    errno = saved_errno;
}

/* Another library's constructor may call us before ours has run. */
__attribute__((constructor)) static void start(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start_once);
}

__attribute__((destructor)) static void stop(void)
{
    memo_stop_runtime(&preload_runtime);
}

/* A library that is preloaded behind another of ours would see only that one's misses. */
static bool intercepts_first(void)
{
    struct memo_process *process = preload_runtime.process;
    const void *first = NULL;
    if (!__atomic_compare_exchange_n(&process->libm_interceptor, &first, &preload_runtime, false,
                                     __ATOMIC_RELAXED, __ATOMIC_RELAXED))
        return first == &preload_runtime;
    process->strategy = memo_chosen_traits.name;
    return true;
}

/* No lock, which a fork could leave held: racing threads write the same values. */
void preload_prepare(enum preload_id id, struct memo_shape shape)
{
    start();
    struct preload_function *record = &preload_functions[id];
    bool first = intercepts_first();
    bool memoized = first && selected[id] && memo_supports(&memo_chosen_traits, shape);
    void *real = resolved_early[id] ? resolved_early[id]
                                    : resolve_late(symbols[id].symbol, symbols[id].version);
    memo_write_shared(&record->function.name, (const char *)symbols[id].name);
    memo_write_shared(&record->function.libm_code, (const void *)real);
    memo_write_shared(&record->function.selected, memoized);
    memo_write_shared(&record->inferred, (symbols[id].flags & INFERRED) != 0);
    __atomic_store_n(&record->real, real, __ATOMIC_RELEASE);
    __atomic_store_n(&record->ignored, !memoized && !(first && preload_runtime.counts),
                     __ATOMIC_RELEASE);
}
