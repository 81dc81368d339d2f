/*
 * Preloaded into the run that counts. As each process starts and ends, it appends to the file that
 * MEMOBENCH_WITNESS names a line for each loaded object, and for each function of libm that
 * one of them refers to without a symbol version, whose calls pass us by:
 *
 *     object FILE-NAME
 *     unversioned FUNCTION
 *
 * LD_DEBUG would tell as much, but writes to descriptor 3, which scripts reuse for their own files.
 */
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <gnu/lib-names.h>
#include <limits.h>
#include <link.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *const functions[] = {
#define MEMO_LIBM(name, signature, flags) #name,
#include "impls/core/libm.def"
#define MEMO_RARE(name, signature) #name,
#include "impls/preload/rare.def"
};

enum {
    FUNCTION_COUNT = sizeof functions / sizeof *functions
};

struct survey {
    int fd;
    bool unversioned[FUNCTION_COUNT];
};

/* As it was at the start: programs overwrite their environment's strings. */
static char report_path[PATH_MAX];

/* The loader relocates these addresses unless the dynamic section is read-only. */
static const void *dynamic_table(const struct dl_phdr_info *object, ElfW(Sxword) tag)
{
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (segment->p_type != PT_DYNAMIC)
            continue;
        const ElfW(Dyn) *entry = (const void *)(object->dlpi_addr + segment->p_vaddr);
        for (; entry->d_tag != DT_NULL; entry++) {
            ElfW(Addr) address = entry->d_un.d_ptr;
            if (entry->d_tag == tag)
                return (const void *)(address < object->dlpi_addr ? address + object->dlpi_addr
                                                                  : address);
        }
    }
    return NULL;
}

static int survey_object(struct dl_phdr_info *object, size_t size, void *data)
{
    (void)size;
    struct survey *survey = data;
    dprintf(survey->fd, "object %s\n", basename(object->dlpi_name));
    const ElfW(Sym) *symbols = dynamic_table(object, DT_SYMTAB);
    const char *names = dynamic_table(object, DT_STRTAB);
    const ElfW(Versym) *versions = dynamic_table(object, DT_VERSYM);
    /* The second word of either table is a number of symbols that takes in the undefined ones. */
    const uint32_t *hash = dynamic_table(object, DT_HASH) ?: dynamic_table(object, DT_GNU_HASH);
    for (uint32_t i = 1; symbols && names && hash && i < hash[1]; i++) {
        if (symbols[i].st_shndx != SHN_UNDEF || (versions && versions[i] > VER_NDX_GLOBAL))
            continue;
        for (size_t id = 0; id < FUNCTION_COUNT; id++)
            survey->unversioned[id] |= strcmp(names + symbols[i].st_name, functions[id]) == 0;
    }
    return 0;
}

/* A library's own y1 is not a call that we missed. */
static bool is_from_libm(const char *name)
{
    Dl_info object;
    bool found = dladdr(dlsym(RTLD_DEFAULT, name), &object);
    dlerror();
    return found && strcmp(basename(object.dli_fname), LIBM_SO) == 0;
}

__attribute__((destructor)) static void report(void)
{
    int saved_errno = errno;
    struct survey survey = {0};
    survey.fd = open(report_path, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
    if (survey.fd >= 0) {
        dl_iterate_phdr(survey_object, &survey);
        for (size_t id = 0; id < FUNCTION_COUNT; id++)
            if (survey.unversioned[id] && is_from_libm(functions[id]))
                dprintf(survey.fd, "unversioned %s\n", functions[id]);
        close(survey.fd);
    }
    errno = saved_errno;
}

__attribute__((constructor)) static void start(void)
{
    snprintf(report_path, sizeof report_path, "%s", getenv("MEMOBENCH_WITNESS") ?: "");
    report();
}
