/* What stands before every look-up and every probe. It is part of each runtime's bitcode. */
#ifndef MEMO_PASS_GATE_H
#define MEMO_PASS_GATE_H

#include "impls/core/embedded.h"

#include <stdbool.h>

/* The plugin gives each unit, and each probe, its own copy. */
__thread struct memo_slot memo_pass_slot __attribute__((aligned(16)));

/* Until then TLS may not be touched: an ifunc resolver runs before it exists. */
bool memo_pass_started(void)
{
    return memo_likely(memo_read_shared(&memo_this_object.started));
}

bool memo_pass_on_leave(struct memo_slot *slot)
{
    return memo_on_leave(slot);
}

#endif
