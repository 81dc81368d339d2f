/* Compiles only if impls/header/libc.h agrees with the target's own headers. */
#include "impls/header/libc.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <pthread.h>
#include <stddef.h>
#include <sys/auxv.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#define SAME(name) _Static_assert(memo_c_##name == (name), #name)
#define SAME_PLACE(ours, theirs, member)                                                           \
    _Static_assert(offsetof(ours, member) == offsetof(theirs, member) &&                           \
                       sizeof(((ours *)0)->member) == sizeof(((theirs *)0)->member),               \
                   #member)

SAME(AT_FDCWD);
SAME(AT_HWCAP);
SAME(AT_HWCAP2);
SAME(AT_SYSINFO_EHDR);
SAME(CLOCK_MONOTONIC);
SAME(CLOCK_PROCESS_CPUTIME_ID);
SAME(CLOCK_REALTIME);
SAME(EFBIG);
SAME(EINTR);
SAME(ENODEV);
SAME(ENOENT);
SAME(ENOMEM);
SAME(ENOSPC);
SAME(EWOULDBLOCK);
SAME(LOCK_EX);
SAME(LOCK_NB);
SAME(LOCK_UN);
SAME(MADV_HUGEPAGE);
SAME(MAP_ANONYMOUS);
SAME(MAP_POPULATE);
SAME(MAP_PRIVATE);
SAME(MREMAP_MAYMOVE);
SAME(NT_GNU_BUILD_ID);
SAME(O_APPEND);
SAME(O_CLOEXEC);
SAME(O_CREAT);
SAME(O_EXCL);
SAME(O_NONBLOCK);
SAME(O_RDONLY);
SAME(O_WRONLY);
SAME(PATH_MAX);
SAME(PF_R);
SAME(PF_W);
SAME(PROT_READ);
SAME(PROT_WRITE);
SAME(PTHREAD_CANCEL_DISABLE);
SAME(PT_GNU_RELRO);
SAME(PT_LOAD);
SAME(PT_NOTE);
SAME(RLIMIT_AS);
SAME(RLIMIT_FSIZE);
SAME(RTLD_LAZY);
SAME(RTLD_NODELETE);
SAME(RTLD_NOLOAD);
SAME(SEEK_END);
SAME(STATX_BASIC_STATS);
SAME(STDERR_FILENO);
SAME(W_OK);

SAME_PLACE(struct memo_c_statx, struct statx, stx_uid);
SAME_PLACE(struct memo_c_statx, struct statx, stx_gid);
SAME_PLACE(struct memo_c_statx, struct statx, stx_mode);
_Static_assert(sizeof(struct memo_c_statx) == sizeof(struct statx), "statx");

SAME_PLACE(memo_c_ElfW(Phdr), ElfW(Phdr), p_type);
SAME_PLACE(memo_c_ElfW(Phdr), ElfW(Phdr), p_offset);
SAME_PLACE(memo_c_ElfW(Phdr), ElfW(Phdr), p_vaddr);
SAME_PLACE(memo_c_ElfW(Phdr), ElfW(Phdr), p_flags);
SAME_PLACE(memo_c_ElfW(Phdr), ElfW(Phdr), p_filesz);
SAME_PLACE(memo_c_ElfW(Phdr), ElfW(Phdr), p_memsz);
SAME_PLACE(memo_c_ElfW(Phdr), ElfW(Phdr), p_align);
SAME_PLACE(memo_c_ElfW(Nhdr), ElfW(Nhdr), n_type);
SAME_PLACE(struct memo_c_dl_phdr_info, struct dl_phdr_info, dlpi_phnum);
_Static_assert(sizeof(memo_c_ElfW(Phdr)) == sizeof(ElfW(Phdr)), "Phdr");
_Static_assert(sizeof(memo_c_ElfW(Ehdr)) == sizeof(ElfW(Ehdr)), "Ehdr");
_Static_assert(sizeof(memo_c_Dl_info) == sizeof(Dl_info), "Dl_info");
_Static_assert(sizeof(memo_c_pthread_key_t) == sizeof(pthread_key_t), "pthread_key_t");
