/* All table memory is mapped here, against one budget. Nothing here changes errno. */
#ifndef MEMO_CORE_MEMORY_H
#define MEMO_CORE_MEMORY_H

#include "impls/core/compiler.h"

#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

/* Shared by all threads. Invariant: mapped_bytes <= limit_bytes. */
struct memo_budget {
    size_t limit_bytes;
    size_t mapped_bytes;
    size_t peak_bytes;
    size_t accounts;
};

/* One thread's part of a budget. */
struct memo_account {
    struct memo_budget *budget;
    size_t mapped_bytes;
    void *shared; /* the strategy's, for what all tables of this account have in common */
};

static inline void memo_account_open(struct memo_account *account, struct memo_budget *budget)
{
    account->budget = budget;
    account->mapped_bytes = 0;
    account->shared = NULL;
    __atomic_add_fetch(&budget->accounts, 1, __ATOMIC_RELAXED);
}

static inline void memo_account_close(struct memo_account *account)
{
    __atomic_sub_fetch(&account->budget->accounts, 1, __ATOMIC_RELAXED);
}

/* Whether `more_bytes` keep the account within an equal share of the budget. */
MEMO_INLINE bool memo_within_share(const struct memo_account *account, size_t more_bytes)
{
    const struct memo_budget *budget = account->budget;
    size_t if_all_did;
    return !__builtin_mul_overflow(account->mapped_bytes + more_bytes,
                                   memo_read_shared(&budget->accounts), &if_all_did) &&
           if_all_did <= budget->limit_bytes;
}

static inline size_t memo_whole_pages(size_t bytes)
{
    size_t page = (size_t)getpagesize();
    return (bytes + page - 1) & ~(page - 1);
}

static inline bool memo_charge(struct memo_account *account, size_t bytes)
{
    struct memo_budget *budget = account->budget;
    if (bytes > budget->limit_bytes)
        return false;
    size_t before = memo_read_shared(&budget->mapped_bytes);
    do {
        if (bytes > budget->limit_bytes - before)
            return false;
    } while (!__atomic_compare_exchange_n(&budget->mapped_bytes, &before, before + bytes, true,
                                          __ATOMIC_RELAXED, __ATOMIC_RELAXED));
    size_t peak = memo_read_shared(&budget->peak_bytes);
    while (peak < before + bytes &&
           !__atomic_compare_exchange_n(&budget->peak_bytes, &peak, before + bytes, true,
                                        __ATOMIC_RELAXED, __ATOMIC_RELAXED))
        continue;
    account->mapped_bytes += bytes;
    return true;
}

static inline void memo_refund(struct memo_account *account, size_t bytes)
{
    account->mapped_bytes -= bytes;
    __atomic_sub_fetch(&account->budget->mapped_bytes, bytes, __ATOMIC_RELAXED);
}

/* Returns MAP_FAILED, with the old mapping as it was, if the kernel refuses. */
static inline void *memo_grow_mapping(void *old, size_t old_bytes, size_t bytes)
{
#ifndef __SANITIZE_THREAD__ /* which misses mremap, and takes a reused address for a race */
    if (old_bytes)
        return mremap(old, old_bytes, bytes, MREMAP_MAYMOVE);
#endif
    void *memory = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (old_bytes && memory != MAP_FAILED) {
        __builtin_memcpy(memory, old, old_bytes);
        munmap(old, old_bytes);
    }
    return memory;
}

/* As memo_remap, for memory that is no thread's: only the budget's limit holds. */
MEMO_OUTLINE void *memo_remap_beyond_share(struct memo_account *account, void *old,
                                           size_t old_bytes, size_t bytes)
{
    old_bytes = memo_whole_pages(old_bytes);
    bytes = memo_whole_pages(bytes);
    if (bytes == old_bytes)
        return old;
    if (!memo_charge(account, bytes - old_bytes))
        return NULL;
    int saved_errno = errno;
    void *memory = memo_grow_mapping(old, old_bytes, bytes);
    errno = saved_errno;
    if (memory != MAP_FAILED)
        return memory;
    memo_refund(account, bytes - old_bytes);
    return NULL;
}

/*
 * Grows a mapping (of 0 bytes for none yet) to `bytes`, keeping its contents; the rest is zero.
 * Returns its address, or NULL, which leaves the old mapping as it was.
 */
MEMO_OUTLINE void *memo_remap(struct memo_account *account, void *old, size_t old_bytes,
                              size_t bytes)
{
    size_t more_bytes = memo_whole_pages(bytes) - memo_whole_pages(old_bytes);
    if (more_bytes && !memo_within_share(account, more_bytes))
        return NULL;
    return memo_remap_beyond_share(account, old, old_bytes, bytes);
}

static inline void *memo_map(struct memo_account *account, size_t bytes)
{
    return memo_remap(account, NULL, 0, bytes);
}

MEMO_OUTLINE void memo_unmap(struct memo_account *account, void *memory, size_t bytes)
{
    if (!memory)
        return;
    int saved_errno = errno;
    munmap(memory, memo_whole_pages(bytes));
    errno = saved_errno;
    memo_refund(account, memo_whole_pages(bytes));
}

/* For memory that is about to be written: one system call costs less than a fault for each page. */
static inline void memo_populate(void *memory, size_t bytes)
{
    const int populate_write = 23; /* of Linux 5.14; before that it fails, and pages fault */
    size_t before = (uintptr_t)memory & (memo_whole_pages(1) - 1);
    int saved_errno = errno;
    if (bytes >= 16 << 10)
        madvise((char *)memory - before, before + bytes, populate_write);
    errno = saved_errno;
}

/*
 * For a new mapping that will be read all over, where huge pages save most TLB misses. A small one
 * does without: in a virtual machine a fresh huge page can cost more than all the small ones in it.
 */
static inline void memo_prefer_huge_pages(void *memory, size_t bytes)
{
    int saved_errno = errno;
    if (bytes >= 4 << 20)
        madvise(memory, memo_whole_pages(bytes), MADV_HUGEPAGE);
    errno = saved_errno;
}

#endif
