/* What a function's results depend on, beyond its key: code, libraries and the processor. */
#ifndef MEMO_CORE_SAVED_IDENTITY_H
#define MEMO_CORE_SAVED_IDENTITY_H

#include "impls/core/process.h"
#include "impls/core/saved/file.h"

#include <sys/auxv.h>

MEMO_COLD uint64_t memo_hash_bytes(uint64_t hash, const char *bytes, size_t count)
{
    uint64_t rest = 0;
    memcpy(&rest, bytes + count / 8 * 8, count % 8);
    return memo_stir(memo_checksum(hash, bytes, count / 8), rest);
}

/* The bytes of its build id, or NULL. */
MEMO_COLD const char *memo_build_id(const struct dl_phdr_info *object, size_t *bytes)
{
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        const ElfW(Nhdr) *id =
            segment->p_type == PT_NOTE && segment->p_align <= 4
                ? memo_find_note((const char *)(object->dlpi_addr + segment->p_vaddr),
                                 segment->p_memsz, "GNU", NT_GNU_BUILD_ID)
                : NULL;
        if (id) {
            *bytes = id->n_descsz;
            return (const char *)(id + 1) + sizeof "GNU";
        }
    }
    return NULL;
}

/* All that it maps read-only, but for the ELF header and build id, which follow the whole file. */
MEMO_COLD uint64_t memo_hash_code(const struct dl_phdr_info *object)
{
    size_t id_bytes = 0;
    const char *id = memo_build_id(object, &id_bytes);
    uint64_t hash = 0;
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (segment->p_type != PT_LOAD || (segment->p_flags & (PF_R | PF_W)) != PF_R)
            continue;
        const char *start = (const char *)(object->dlpi_addr + segment->p_vaddr);
        const char *end = start + segment->p_filesz;
        if (!segment->p_offset && segment->p_filesz >= sizeof(ElfW(Ehdr)))
            start += sizeof(ElfW(Ehdr));
        if (id && id >= start && id < end) {
            hash = memo_hash_bytes(hash, start, (size_t)(id - start));
            start = id + id_bytes;
        }
        hash = memo_hash_bytes(hash, start, (size_t)(end - start));
    }
    return hash;
}

/* Its file, or -1. /proc/self/exe is the loader if that was run by name, so the start is compared.
 */
MEMO_COLD int memo_open_object(const struct dl_phdr_info *object)
{
    int file =
        open(*object->dlpi_name ? object->dlpi_name : "/proc/self/exe", O_RDONLY | O_CLOEXEC);
    const ElfW(Phdr) *first = object->dlpi_phdr;
    while (first->p_type != PT_LOAD)
        first++;
    char start[1024];
    size_t bytes = first->p_filesz < sizeof start ? first->p_filesz : sizeof start;
    if (file < 0 || (pread(file, start, bytes, (long)first->p_offset) == (ssize_t)bytes &&
                     memcmp(start, (const char *)(object->dlpi_addr + first->p_vaddr), bytes) == 0))
        return file;
    close(file);
    return -1;
}

/*
 * Adds the first values of what the loader may write: constants that lie beside a pointer, and
 * variables. The latter are left out if they may be, and the linker has put them apart. The values
 * come from the file, as those in memory have changed. If that is gone, no other run has this hash.
 */
MEMO_COLD uint64_t memo_hash_data(uint64_t hash, const struct dl_phdr_info *object,
                                  bool needs_variables)
{
    const ElfW(Phdr) *constants = NULL;
    for (size_t i = 0; i < object->dlpi_phnum && !needs_variables; i++)
        if (object->dlpi_phdr[i].p_type == PT_GNU_RELRO)
            constants = &object->dlpi_phdr[i];
    int file = memo_open_object(object);
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (constants ? segment != constants
                      : segment->p_type != PT_LOAD || !(segment->p_flags & PF_W))
            continue;
        char part[1024];
        for (size_t at = 0; at < segment->p_filesz; at += sizeof part) {
            size_t left = segment->p_filesz - at, bytes = left < sizeof part ? left : sizeof part;
            if (pread(file, part, bytes, (long)(segment->p_offset + at)) == (ssize_t)bytes)
                hash = memo_hash_bytes(hash, part, bytes);
            else
                hash = memo_stir(hash, memo_moment());
        }
    }
    if (file >= 0)
        close(file);
    return hash;
}

MEMO_COLD uint64_t memo_build_of(const struct dl_phdr_info *object)
{
    size_t bytes = 0;
    const char *id = memo_build_id(object, &bytes);
    return id ? memo_hash_bytes(0, id, bytes)
              : memo_hash_data(memo_hash_code(object), object, true);
}

static inline bool memo_object_holds(const struct dl_phdr_info *object, uintptr_t address)
{
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (segment->p_type == PT_LOAD &&
            address - object->dlpi_addr - segment->p_vaddr < segment->p_memsz)
            return true;
    }
    return false;
}

struct memo_survey {
    struct memo_identity *identity;
    uintptr_t address;
    uint64_t source;
    bool is_libm;
};

MEMO_COLD int memo_survey_holder(struct dl_phdr_info *object, size_t size, void *context)
{
    (void)size;
    struct memo_survey *survey = (struct memo_survey *)context;
    if (!memo_object_holds(object, survey->address))
        return 0;
    uint64_t build =
        survey->source
            ? memo_hash_data(memo_stir(memo_hash_code(object), survey->source), object, false)
            : memo_build_of(object);
    survey->identity->code = memo_stir(build, survey->address - object->dlpi_addr);
    survey->is_libm &= strstr(object->dlpi_name, "/libm.so") != NULL; /* and no stand-in for it */
    return 1;
}

/* In their order, which decides between two that define one name. */
MEMO_COLD int memo_survey_library(struct dl_phdr_info *object, size_t size, void *context)
{
    (void)size;
    const struct memo_survey *survey = (const struct memo_survey *)context;
    if (!memo_object_holds(object, getauxval(AT_SYSINFO_EHDR)))
        survey->identity->libraries =
            memo_stir(survey->identity->libraries,
                      memo_object_holds(object, survey->address) ? 1 : memo_build_of(object));
    return 0;
}

/*
 * All that libm's ifuncs choose by. The address of one function would not tell: j0 has no variants,
 * but calls sincos, which has.
 */
MEMO_COLD uint64_t memo_processor_variant(const char *tunables)
{
    uint64_t hash = memo_stir(memo_stir(sizeof(void *), getauxval(AT_HWCAP)), getauxval(AT_HWCAP2));
#ifdef __x86_64__
    static const uint32_t leaves[] = {1, 7, 0x80000001};
    for (size_t i = 0; i < MEMO_COUNT(leaves); i++) {
        uint32_t a = leaves[i], b, c = 0, d;
        __asm__("cpuid" : "+a"(a), "=b"(b), "+c"(c), "=d"(d));
        hash = memo_stir(hash, leaves[i] == 7 ? b : c);
    }
#endif
    return tunables ? memo_hash_bytes(hash, tunables, strlen(tunables)) : hash;
}

/*
 * Fills `code` and `libraries`, which start as 0. An address's offset in its object tells apart
 * functions of one name, and for libm the symbol's versions. Any function but libm's may call any
 * library. A hash of the source stands for the object's variables only, never for its code: the
 * source may have been edited since, or compiled with other macros or flags.
 */
MEMO_COLD void memo_identify_code(struct memo_identity *identity, const void *address, bool is_libm,
                                  uint64_t source)
{
    struct memo_survey survey = {identity, (uintptr_t)address, source, is_libm};
    dl_iterate_phdr(memo_survey_holder, &survey);
    if (!survey.is_libm)
        dl_iterate_phdr(memo_survey_library, &survey);
}

#endif
