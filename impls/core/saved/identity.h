/* What a function's results depend on, beyond its key: code, libraries and the processor. */
#ifndef MEMO_CORE_SAVED_IDENTITY_H
#define MEMO_CORE_SAVED_IDENTITY_H

#include "impls/core/process.h"
#include "impls/core/saved/format.h"

#include <sys/auxv.h>

MEMO_COLD uint64_t memo_hash_bytes(uint64_t hash, const char *bytes, size_t count)
{
    uint64_t rest = 0;
    memcpy(&rest, bytes + count / 8 * 8, count % 8);
    return memo_stir(memo_checksum(hash, bytes, count / 8), rest);
}

/* Its build id. Without one, all that it maps read-only. */
MEMO_COLD uint64_t memo_build_of(const struct dl_phdr_info *object)
{
    uint64_t contents = 0;
    for (int has_no_id = 0; has_no_id < 2; has_no_id++)
        for (size_t i = 0; i < object->dlpi_phnum; i++) {
            const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
            const char *start = (const char *)(object->dlpi_addr + segment->p_vaddr);
            const ElfW(Nhdr) *id =
                segment->p_type == PT_NOTE && segment->p_align <= 4
                    ? memo_find_note(start, segment->p_memsz, "GNU", NT_GNU_BUILD_ID)
                    : NULL;
            if (id)
                return memo_hash_bytes(0, (const char *)(id + 1) + sizeof "GNU", id->n_descsz);
            if (has_no_id && segment->p_type == PT_LOAD &&
                (segment->p_flags & (PF_R | PF_W)) == PF_R)
                contents = memo_hash_bytes(contents, start, segment->p_filesz);
        }
    return contents;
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
    bool is_libm;
};

MEMO_COLD int memo_survey_object(struct dl_phdr_info *object, size_t size, void *context)
{
    (void)size;
    const struct memo_survey *survey = (const struct memo_survey *)context;
    if (memo_object_holds(object, survey->address))
        survey->identity->code =
            memo_stir(memo_build_of(object), survey->address - object->dlpi_addr);
    else if (survey->is_libm ? strstr(object->dlpi_name, "/libm.so") != NULL
                             : !memo_object_holds(object, getauxval(AT_SYSINFO_EHDR)))
        survey->identity->libraries += memo_build_of(object);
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

/* How this file was compiled, which a hash of the source leaves open. */
static const char memo_compiled_by[] = __VERSION__
#ifdef __OPTIMIZE__
    " optimised"
#endif
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__)
    " fast"
#endif
#if defined(__FMA__) || defined(__ARM_FEATURE_FMA)
    " fused"
#endif
    ;

/*
 * Fills `code` and `libraries`, which start as 0. An address's offset in its object tells apart
 * functions of one name, and for libm the symbol's versions. Any function but libm's may call any
 * library. A hash of the source stands for the object, unless libm is linked into that too.
 */
MEMO_COLD void memo_identify_code(struct memo_identity *identity, const void *address, bool is_libm,
                                  uint64_t source)
{
    struct memo_survey survey = {identity, (uintptr_t)address, is_libm};
    dl_iterate_phdr(memo_survey_object, &survey);
    if (source && identity->libraries)
        identity->code = memo_hash_bytes(source, memo_compiled_by, sizeof memo_compiled_by);
}

#endif
