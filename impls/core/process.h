/*
 * What all copies of the runtime in one process share: the budget and the statistics.
 *
 * Each executable or library that holds the runtime has one hidden `memo_process_v1`, and an ELF
 * note that gives its offset. The first to start owns the shared state, and later ones find it
 * through the notes. A change to these structs needs a new name and a new note type.
 */
#ifndef MEMO_CORE_PROCESS_H
#define MEMO_CORE_PROCESS_H

#include "impls/core/counters.h"
#include "impls/core/line.h"
#include "impls/core/settings.h"

#include <link.h>
#include <pthread.h>
#include <sys/resource.h>

#define MEMO_NOTE_TYPE 1

struct memo_process {
    struct memo_process *owner; /* NULL until this copy starts; the rest is the owner's alone */
    struct memo_budget budget;
    struct memo_counters *counters;
    const char *strategy;
    const void
        *libm_interceptor; /* of several preloaded libraries, the one that calls reach first */
    unsigned copies;
    bool reported_difference;
    char stats_path[PATH_MAX]; /* empty when nothing is counted */
};

#ifdef MEMO_DEFINES_PROCESS /* the recorder's is not zeros, and must win over the weak ones */
extern __attribute__((visibility("hidden"))) struct memo_process memo_process_v1;
#else
MEMO_PER_OBJECT __attribute__((used)) struct memo_process memo_process_v1;
#endif

/* clang-format off */
__asm__(".pushsection .note.memo,\"a\",%note\n"
        ".balign 4\n"
        ".hidden __ehdr_start\n"
        ".long 5, 8, " MEMO_QUOTE(MEMO_NOTE_TYPE) "\n"
        ".asciz \"memo\"\n"
        ".balign 4\n"
        ".long memo_process_v1 - .\n"
        ".long __ehdr_start - .\n"
        ".popsection");
/* clang-format on */

/* Its name, and then its content, follow the note that is returned. */
MEMO_OUTLINE const ElfW(Nhdr) *
    memo_find_note(const char *notes, size_t bytes, const char *owner, uint32_t type)
{
    for (size_t at = 0; at + sizeof(ElfW(Nhdr)) <= bytes;) {
        const ElfW(Nhdr) *note = (const ElfW(Nhdr) *)(notes + at);
        const char *name = (const char *)(note + 1);
        const char *content = name + ((note->n_namesz + 3) & ~3U);
        at = (size_t)(content - notes) + ((note->n_descsz + 3) & ~3U);
        if (at <= bytes && note->n_type == type && note->n_namesz == strlen(owner) + 1 &&
            memcmp(name, owner, note->n_namesz) == 0)
            return note;
    }
    return NULL;
}

static inline uintptr_t memo_elf_header_of(const struct dl_phdr_info *object)
{
    for (size_t i = 0; i < object->dlpi_phnum; i++)
        if (object->dlpi_phdr[i].p_type == PT_LOAD && !object->dlpi_phdr[i].p_offset)
            return object->dlpi_addr + object->dlpi_phdr[i].p_vaddr;
    return 0;
}

/*
 * patchelf moves notes, so the second offset tells where the linker had put this one. Notes of
 * earlier releases lack it. In a program of fixed address patchelf may move the ELF header too.
 */
static inline struct memo_process *memo_process_in_notes(const struct dl_phdr_info *object,
                                                         const char *notes, size_t bytes)
{
    const ElfW(Nhdr) *note = memo_find_note(notes, bytes, "memo", MEMO_NOTE_TYPE);
    if (!note)
        return NULL;
    const int32_t *offsets = (const int32_t *)(note + 1) + 2;
    uintptr_t linked_at = (uintptr_t)offsets;
    if (note->n_descsz > sizeof *offsets)
        linked_at = memo_elf_header_of(object) - (uintptr_t)(intptr_t)offsets[1] - sizeof *offsets;
    if (linked_at != (uintptr_t)offsets && !object->dlpi_addr)
        return NULL;
    return (struct memo_process *)(linked_at + (uintptr_t)(intptr_t)offsets[0]);
}

static inline int memo_find_owner(struct dl_phdr_info *object, size_t size, void *owner)
{
    (void)size;
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (segment->p_type != PT_NOTE || segment->p_align > 4)
            continue;
        const struct memo_process *copy = memo_process_in_notes(
            object, (const char *)(object->dlpi_addr + segment->p_vaddr), segment->p_memsz);
        if (copy && copy->owner) {
            *(struct memo_process **)owner = copy->owner;
            return 1;
        }
    }
    return 0;
}

static inline void memo_restart_counts(void)
{
    memo_zero_counters(&memo_process_v1.counters);
    memo_process_v1.budget.peak_bytes = memo_process_v1.budget.mapped_bytes;
}

/* For a program that changes folder before it exits. False if PATH_MAX bytes are too few. */
MEMO_COLD bool memo_make_absolute(char *absolute, const char *path)
{
    size_t folder = path[0] != '/' && getcwd(absolute, PATH_MAX) ? strlen(absolute) : 0;
    return (size_t)snprintf(absolute + folder, PATH_MAX - folder, "%s%s", folder ? "/" : "", path) <
           PATH_MAX - folder;
}

static inline void memo_start_counting(struct memo_process *process, const char *path)
{
    if (!memo_make_absolute(process->stats_path, path)) {
        memo_complain("MEMO_STATS is ignored: the path is longer than %d bytes", PATH_MAX - 1);
        process->stats_path[0] = '\0';
        return;
    }
    pthread_atfork(NULL, NULL, memo_restart_counts);
}

static inline size_t memo_limit_bytes(uint64_t wanted)
{
    struct rlimit space;
    if (getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY &&
        wanted > space.rlim_cur / 16)
        wanted = space.rlim_cur / 16;
    return wanted < SIZE_MAX / 4 ? (size_t)wanted : SIZE_MAX / 4;
}

struct memo_joiner {
    const struct memo_settings *settings;
    const char *strategy;
};

/* A callback of dl_iterate_phdr only for its recursive lock, the one lock that all copies share. */
static inline int memo_join_locked(struct dl_phdr_info *object, size_t size, void *context)
{
    (void)object, (void)size;
    const struct memo_joiner *joiner = (const struct memo_joiner *)context;
    struct memo_process *owner = NULL;
    if (!dl_iterate_phdr(memo_find_owner, (void *)&owner)) {
        owner = &memo_process_v1;
        owner->strategy = joiner->strategy;
        owner->budget.limit_bytes = memo_limit_bytes(joiner->settings->max_bytes);
        if (joiner->settings->stats)
            memo_start_counting(owner, joiner->settings->stats);
    }
    memo_process_v1.owner = owner;
    __atomic_add_fetch(&owner->copies, 1, __ATOMIC_RELAXED);
    return 1;
}

/* The caller's object must never be unloaded. */
static inline struct memo_process *memo_join_process(const struct memo_settings *settings,
                                                     const char *strategy)
{
    struct memo_joiner joiner = {settings, strategy};
    dl_iterate_phdr(memo_join_locked, &joiner);
    return memo_process_v1.owner;
}

static inline bool memo_append_stats(struct memo_process *process)
{
    struct memo_line line;
    if (memo_open_line(&line)) {
        fprintf(line.text, "{\"version\":1,\"pid\":%ld,\"strategy\":\"%s\",\"peak_bytes\":%zu,",
                (long)getpid(), process->strategy, memo_read_shared(&process->budget.peak_bytes));
        fputs("\"functions\":{", line.text);
        memo_print_counters(line.text, &process->counters);
        fputs("}}\n", line.text);
    }
    return memo_append_line(&line, process->stats_path);
}

/* Once for each join, as the process exits. The last to leave writes the line. */
static inline void memo_leave_process(struct memo_process *process)
{
    if (__atomic_sub_fetch(&process->copies, 1, __ATOMIC_ACQ_REL) == 0 && process->stats_path[0] &&
        !memo_append_stats(process))
        memo_complain("MEMO_STATS: cannot write %s: %s", process->stats_path, strerror(errno));
}

#endif
