/*
 * Which results may be stored: those of calls that set no errno and raised neither invalid,
 * overflow, underflow nor divide-by-zero, whatever was set before. A hit then has nothing to redo.
 */
#ifndef MEMO_CORE_EXACTNESS_H
#define MEMO_CORE_EXACTNESS_H

#include "impls/core/fpu.h"
#include "impls/core/key.h"

/*
 * Ordinary numbers are so far from both ends of their range that neither they nor their low
 * powers overflow or underflow: within 2^±128 for a double, and 2^±24 for a float.
 */
MEMO_INLINE bool memo_ordinary_double(uint64_t bits)
{
    return ((bits >> 52) & 0x7ff) - (1023 - 128) <= 256;
}

MEMO_INLINE bool memo_ordinary_float(uint64_t bits)
{
    return ((bits >> 23) & 0xff) - (127 - 24) <= 48;
}

/* What a call would hide if it set it again, put aside while the call runs. */
struct memo_guard {
    int *errno_location;
    int errno_before;
    uint32_t errors_before;
};

/* Reading the flags costs more than a hit, so `inferred` calls leave it to their result. */
MEMO_INLINE void memo_guard_enter(struct memo_guard *guard, int *errno_location, bool inferred)
{
    guard->errno_location = errno_location;
    guard->errno_before = *errno_location;
    *errno_location = 0;
    guard->errors_before = inferred ? 0 : memo_fpu_errors();
    if (memo_unlikely(guard->errors_before))
        memo_fpu_toggle_errors(guard->errors_before);
}

/*
 * Puts back what was set before, and says whether the result may be stored. `proved_clean` is for
 * an inferred call with an ordinary result. For one with another result the flags decide, and as
 * they were not put aside, an older flag merely keeps the result out of the table.
 */
MEMO_INLINE bool memo_guard_leave(const struct memo_guard *guard, bool proved_clean)
{
    uint32_t raised = proved_clean ? 0 : memo_fpu_errors();
    if (memo_unlikely(guard->errors_before & ~raised))
        memo_fpu_toggle_errors(guard->errors_before & ~raised);
    if (memo_unlikely(*guard->errno_location))
        return false;
    *guard->errno_location = guard->errno_before;
    return !raised;
}

#endif
