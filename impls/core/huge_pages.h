/*
 * Mappings that will be filled and then read all over. From 1 MiB on they are laid on huge pages,
 * where the kernel allows: one fault takes the place of hundreds, and so does one TLB entry.
 */
#ifndef MEMO_CORE_HUGE_PAGES_H
#define MEMO_CORE_HUGE_PAGES_H

#include "impls/core/memory.h"

#include <stdint.h>
#include <string.h>

#define MEMO_HUGE_BYTES ((size_t)2 << 20)

/* Under a small budget, rounding up would waste too much of it. */
static inline bool memo_is_huge(const struct memo_account *account, size_t bytes)
{
    return bytes >= MEMO_HUGE_BYTES / 2 && account->budget->limit_bytes >= 16 * MEMO_HUGE_BYTES;
}

static inline size_t memo_huge_bytes(const struct memo_account *account, size_t bytes)
{
    return memo_is_huge(account, bytes) && bytes < MEMO_HUGE_BYTES ? MEMO_HUGE_BYTES : bytes;
}

static inline void memo_unmap_huge(struct memo_account *account, void *memory, size_t bytes)
{
    memo_unmap(account, memory, memo_huge_bytes(account, bytes));
}

/* Only an aligned range can be a huge page, and older kernels do not align by themselves. */
static inline void *memo_map_aligned(struct memo_account *account, size_t bytes)
{
    bytes = memo_whole_pages(bytes);
    char *wide = (char *)memo_map(account, bytes + MEMO_HUGE_BYTES);
    if (!wide)
        return NULL;
    size_t before = (0 - (uintptr_t)wide) % MEMO_HUGE_BYTES;
    if (before)
        memo_unmap(account, wide, before);
    memo_unmap(account, wide + before + bytes, MEMO_HUGE_BYTES - before);
    int saved_errno = errno;
    madvise(wide + before, bytes, MADV_HUGEPAGE);
    errno = saved_errno;
    return wide + before;
}

/* As memo_remap, but `old` is ignored where old_bytes is 0. */
static inline void *memo_remap_huge(struct memo_account *account, void *old, size_t old_bytes,
                                    size_t bytes)
{
    if (!old_bytes)
        old = NULL;
    if (memo_is_huge(account, bytes) && !memo_is_huge(account, old_bytes)) {
        /* Small pages would stay small, so their contents move. */
        void *memory = memo_map_aligned(account, memo_huge_bytes(account, bytes));
        if (memory && old) {
            memcpy(memory, old, old_bytes);
            memo_unmap(account, old, old_bytes);
        }
        return memory;
    }
    return memo_remap(account, old, memo_huge_bytes(account, old_bytes),
                      memo_huge_bytes(account, bytes));
}

#endif
