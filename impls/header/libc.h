/*
 * All of libc that memo.h uses, declared under names of our own. `generate` renames each X that
 * stands here as memo_c_X. So memo.h includes no header: it needs no feature macro, does not fix
 * them before the program's own #define, and brings no name such as `link` or `index` into a file.
 * The numbers and layouts are Linux's, and the same on x86-64 and ARM; tests/libc_layout.c checks
 * them.
 */
#ifndef MEMO_HEADER_LIBC_H
#define MEMO_HEADER_LIBC_H

typedef __INT32_TYPE__ memo_c_int32_t;
typedef __INT64_TYPE__ memo_c_int64_t;
typedef __INTPTR_TYPE__ memo_c_intptr_t;
typedef __UINT8_TYPE__ memo_c_uint8_t;
typedef __UINT16_TYPE__ memo_c_uint16_t;
typedef __UINT32_TYPE__ memo_c_uint32_t;
typedef __UINT64_TYPE__ memo_c_uint64_t;
typedef __UINTPTR_TYPE__ memo_c_uintptr_t;
typedef __SIZE_TYPE__ memo_c_size_t;
typedef __PTRDIFF_TYPE__ memo_c_ssize_t;
typedef __builtin_va_list memo_c_va_list;
typedef unsigned memo_c_pthread_key_t;
typedef struct memo_stream memo_c_FILE;

#ifdef __cplusplus
#define memo_c_bool bool
#define memo_c_NULL __null
#else
#define memo_c_bool _Bool
#define memo_c_NULL ((void *)0)
#endif
#define memo_c_true ((memo_c_bool)1)
#define memo_c_false ((memo_c_bool)0)

#define memo_c_INT64_C(number) ((memo_c_int64_t)number##LL)
#define memo_c_UINT64_C(number) ((memo_c_uint64_t)number##ULL)
#define memo_c_UINT32_C(number) number##U
#define memo_c_INT32_MAX __INT32_MAX__
#define memo_c_UINT32_MAX __UINT32_MAX__
#define memo_c_UINT64_MAX __UINT64_MAX__
#define memo_c_SIZE_MAX __SIZE_MAX__

#define memo_c_AT_FDCWD (-100)
#define memo_c_AT_HWCAP 16
#define memo_c_AT_HWCAP2 26
#define memo_c_AT_SYSINFO_EHDR 33
#define memo_c_CLOCK_MONOTONIC 1
#define memo_c_CLOCK_PROCESS_CPUTIME_ID 2
#define memo_c_CLOCK_REALTIME 0
#define memo_c_EFBIG 27
#define memo_c_EINTR 4
#define memo_c_ENODEV 19
#define memo_c_ENOENT 2
#define memo_c_ENOMEM 12
#define memo_c_ENOSPC 28
#define memo_c_EWOULDBLOCK 11
#define memo_c_LOCK_EX 2
#define memo_c_LOCK_NB 4
#define memo_c_LOCK_UN 8
#define memo_c_MADV_HUGEPAGE 14
#define memo_c_MAP_ANONYMOUS 0x20
#define memo_c_MAP_FAILED ((void *)-1)
#define memo_c_MAP_POPULATE 0x8000
#define memo_c_MAP_PRIVATE 2
#define memo_c_MREMAP_MAYMOVE 1
#define memo_c_NT_GNU_BUILD_ID 3
#define memo_c_O_APPEND 02000
#define memo_c_O_CLOEXEC 02000000
#define memo_c_O_CREAT 0100
#define memo_c_O_EXCL 0200
#define memo_c_O_NONBLOCK 04000
#define memo_c_O_RDONLY 0
#define memo_c_O_WRONLY 1
#define memo_c_PATH_MAX 4096
#define memo_c_PF_R 4
#define memo_c_PF_W 2
#define memo_c_PROT_READ 1
#define memo_c_PROT_WRITE 2
#define memo_c_PTHREAD_CANCEL_DISABLE 1
#define memo_c_PT_GNU_RELRO 0x6474e552
#define memo_c_PT_LOAD 1
#define memo_c_PT_NOTE 4
#define memo_c_RLIMIT_AS 9
#define memo_c_RLIMIT_FSIZE 1
#define memo_c_RLIM_INFINITY (~0UL)
#define memo_c_RTLD_LAZY 1
#define memo_c_RTLD_NODELETE 0x1000
#define memo_c_RTLD_NOLOAD 4
#define memo_c_SEEK_END 2
#define memo_c_STATX_BASIC_STATS 0x7ffU
#define memo_c_STDERR_FILENO 2
#define memo_c_W_OK 2

struct memo_c_timespec {
    long tv_sec, tv_nsec;
};

struct memo_c_rlimit {
    unsigned long rlim_cur, rlim_max;
};

struct memo_c_statx {
    memo_c_uint32_t before[5], stx_uid, stx_gid;
    memo_c_uint16_t stx_mode;
    memo_c_uint64_t after[28];
};

typedef struct {
    const char *dli_fname;
    void *rest[3];
} memo_c_Dl_info;

#define memo_c_ElfW(type) struct memo_elf_##type

struct memo_elf_Ehdr {
    char unread[40 + 3 * sizeof(long)];
};

struct memo_elf_Nhdr {
    memo_c_uint32_t n_namesz, n_descsz, n_type;
};

struct memo_elf_Phdr {
#ifdef __LP64__
    memo_c_uint32_t p_type, p_flags;
    unsigned long p_offset, p_vaddr, p_paddr, p_filesz, p_memsz, p_align;
#else
    memo_c_uint32_t p_type, p_offset, p_vaddr, p_paddr, p_filesz, p_memsz, p_flags, p_align;
#endif
};

struct memo_c_dl_phdr_info {
    memo_c_uintptr_t dlpi_addr;
    const char *dlpi_name;
    const struct memo_elf_Phdr *dlpi_phdr;
    memo_c_uint16_t dlpi_phnum;
};

#define memo_c_memchr __builtin_memchr
#define memo_c_memcmp __builtin_memcmp
#define memo_c_memcpy __builtin_memcpy
#define memo_c_memmove __builtin_memmove
#define memo_c_memset __builtin_memset
#define memo_c_snprintf __builtin_snprintf
#define memo_c_strcmp __builtin_strcmp
#define memo_c_strcspn __builtin_strcspn
#define memo_c_strdup __builtin_strdup
#define memo_c_strlen __builtin_strlen
#define memo_c_strncasecmp __builtin_strncasecmp
#define memo_c_strrchr __builtin_strrchr
#define memo_c_strspn __builtin_strspn
#define memo_c_strstr __builtin_strstr
#define memo_c_va_end __builtin_va_end
#define memo_c_va_start __builtin_va_start
#define memo_c_vsnprintf __builtin_vsnprintf

#define memo_c_errno (*memo_errno_location())
int *memo_errno_location(void) __asm__("__errno_location") __attribute__((const));

int memo_c_clock_gettime(int, struct memo_c_timespec *) __asm__("clock_gettime");
int memo_c_close(int) __asm__("close");
int memo_c_dl_iterate_phdr(int (*)(struct memo_c_dl_phdr_info *, memo_c_size_t, void *),
                           void *) __asm__("dl_iterate_phdr");
int memo_c_dprintf(int, const char *, ...) __asm__("dprintf");
int memo_c_fclose(memo_c_FILE *) __asm__("fclose");
int memo_c_fprintf(memo_c_FILE *, const char *, ...) __asm__("fprintf");
int memo_c_fputs(const char *, memo_c_FILE *) __asm__("fputs");
void memo_c_free(void *) __asm__("free");
char *memo_c_getcwd(char *, memo_c_size_t) __asm__("getcwd");
int memo_c_getpagesize(void) __asm__("getpagesize");
int memo_c_getpid(void) __asm__("getpid");
int memo_c_getrlimit(int, struct memo_c_rlimit *) __asm__("getrlimit");
int memo_c_madvise(void *, memo_c_size_t, int) __asm__("madvise");
void *memo_c_mmap(void *, memo_c_size_t, int, int, int, long) __asm__("mmap");
void *memo_c_mremap(void *, memo_c_size_t, memo_c_size_t, int, ...) __asm__("mremap");
int memo_c_munmap(void *, memo_c_size_t) __asm__("munmap");
int memo_c_on_exit(void (*)(int, void *), void *) __asm__("on_exit");
int memo_c_open(const char *, int, ...) __asm__("open");
memo_c_FILE *memo_c_open_memstream(char **, memo_c_size_t *) __asm__("open_memstream");
int memo_c_pthread_atfork(void (*)(void), void (*)(void), void (*)(void)) __asm__("pthread_atfork");
int memo_c_pthread_key_create(memo_c_pthread_key_t *,
                              void (*)(void *)) __asm__("pthread_key_create");
int memo_c_pthread_setspecific(memo_c_pthread_key_t, const void *) __asm__("pthread_setspecific");
char *memo_c_secure_getenv(const char *) __asm__("secure_getenv");
char *memo_c_strerror(int) __asm__("strerror");
memo_c_ssize_t memo_c_write(int, const void *, memo_c_size_t) __asm__("write");

/* For saved tables. */
int memo_c_euidaccess(const char *, int) __asm__("euidaccess");
int memo_c_fchmod(int, unsigned) __asm__("fchmod");
int memo_c_fchown(int, unsigned, unsigned) __asm__("fchown");
int memo_c_flock(int, int) __asm__("flock");
int memo_c_fsync(int) __asm__("fsync");
unsigned long memo_c_getauxval(unsigned long) __asm__("getauxval");
long memo_c_lseek(int, long, int) __asm__("lseek");
int memo_c_mprotect(void *, memo_c_size_t, int) __asm__("mprotect");
memo_c_ssize_t memo_c_pread(int, void *, memo_c_size_t, long) __asm__("pread");
int memo_c_pthread_setcancelstate(int, int *) __asm__("pthread_setcancelstate");
memo_c_ssize_t memo_c_readlink(const char *, char *, memo_c_size_t) __asm__("readlink");
int memo_c_rename(const char *, const char *) __asm__("rename");
int memo_c_statx(int, const char *, int, unsigned, struct memo_c_statx *) __asm__("statx");
int memo_c_unlink(const char *) __asm__("unlink");
int memo_c_usleep(unsigned) __asm__("usleep");

/* Only code for a shared library calls these. */
int memo_c_dladdr(const void *, memo_c_Dl_info *) __asm__("dladdr");
char *memo_c_dlerror(void) __asm__("dlerror");
void *memo_c_dlopen(const char *, int) __asm__("dlopen");

#endif
