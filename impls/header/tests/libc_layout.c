/* Compiles only if impls/header/libc.h agrees with the target's own headers. */
#include "impls/header/libc.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <pthread.h>
#include <stddef.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#define SAME(name) _Static_assert(memo_c_##name == (name), #name)
#define SAME_PLACE(ours, theirs, member)                                                           \
    _Static_assert(offsetof(ours, member) == offsetof(theirs, member) &&                           \
                       sizeof(((ours *)0)->member) == sizeof(((theirs *)0)->member),               \
                   #member)

SAME(CLOCK_MONOTONIC);
SAME(CLOCK_PROCESS_CPUTIME_ID);
SAME(MADV_HUGEPAGE);
SAME(MAP_ANONYMOUS);
SAME(MAP_PRIVATE);
SAME(MREMAP_MAYMOVE);
SAME(O_APPEND);
SAME(O_CLOEXEC);
SAME(O_CREAT);
SAME(O_WRONLY);
SAME(PATH_MAX);
SAME(PROT_READ);
SAME(PROT_WRITE);
SAME(PT_NOTE);
SAME(RLIMIT_AS);
SAME(RTLD_LAZY);
SAME(RTLD_NODELETE);
SAME(RTLD_NOLOAD);
SAME(STDERR_FILENO);

SAME_PLACE(memo_c_ElfW(Phdr), ElfW(Phdr), p_type);
SAME_PLACE(memo_c_ElfW(Phdr), ElfW(Phdr), p_vaddr);
SAME_PLACE(memo_c_ElfW(Phdr), ElfW(Phdr), p_memsz);
SAME_PLACE(memo_c_ElfW(Phdr), ElfW(Phdr), p_align);
SAME_PLACE(memo_c_ElfW(Nhdr), ElfW(Nhdr), n_type);
SAME_PLACE(struct memo_c_dl_phdr_info, struct dl_phdr_info, dlpi_phnum);
_Static_assert(sizeof(memo_c_ElfW(Phdr)) == sizeof(ElfW(Phdr)), "Phdr");
_Static_assert(sizeof(memo_c_Dl_info) == sizeof(Dl_info), "Dl_info");
_Static_assert(sizeof(memo_c_pthread_key_t) == sizeof(pthread_key_t), "pthread_key_t");
