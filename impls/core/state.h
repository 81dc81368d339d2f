/* The state of one copy of the runtime, for the chosen strategy: functions, threads and tables. */
#ifndef MEMO_CORE_STATE_H
#define MEMO_CORE_STATE_H

#include "impls/core/chosen.h"
#include "impls/core/fpu.h"
#include "impls/core/process.h"
#include "impls/core/profile.h"
#include "impls/core/saved/shelves.h"
#include "impls/core/wishes.h"

struct memo_runtime {
    struct memo_settings settings;
    struct memo_process *process;
    pthread_key_t thread_key; /* its destructor frees a thread's tables */
    size_t threads;           /* with an account */
    bool has_thread_key;
    bool counts;
    struct memo_shelves shelves;
};

/* A memoized function, shared by all threads. */
struct memo_function {
    const char *name;
    bool selected; /* by MEMO_FUNCTIONS, and the strategy supports its shape */
    uint32_t expected_entries, break_even_hits; /* as in struct memo_config */
    struct memo_counters *tableless; /* counts the calls of all threads that have no table for it */
    const struct memo_wishes *wishes; /* or NULL */
    const void *libm_code;            /* the real function, if it is known to be libm's */
    bool has_hidden_state; /* a key may mean something else in another run: never saved or loaded */
};

/*
 * A thread's way to its table for one function: one word of TLS, 0 while there is none. It is open
 * (positive) while a look-up needs no counting, verifying or check of the environment, and else
 * closed (negated). On 64-bit machines an open handle is the address itself: with an offset, x86
 * processors would forward the table's stores to the next call's loads more slowly.
 */
typedef intptr_t memo_handle;
#define MEMO_HANDLE_SHIFT (sizeof(void *) == 4) /* where an address may have its top bit set */

/*
 * What a mechanism keeps in TLS for each function; it starts as zeros. During a leave the handle is
 * not open, so a mechanism may look at either first. Packed, because preload has seventy in 1 KiB.
 */
struct __attribute__((packed, aligned(4))) memo_slot {
    memo_handle handle;
    int32_t leave; /* if positive, calls that go straight to the function, with no key */
};

/* One function in one thread. It stays at its address until the thread ends. */
struct __attribute__((aligned(64))) memo_table {
    memo_chosen strategy;
    struct memo_table *next;
    struct memo_slot *slot;
    struct memo_shape shape;
    struct memo_counters *counters; /* NULL unless MEMO_STATS is set */
    struct memo_profile *profile;   /* NULL unless MEMO_PROFILE is set too */
    struct memo_tier *tier;         /* NULL unless tables are loaded, saved or offline */
    uintptr_t verifying_frame;      /* of the hit that is being computed again, or 0 */
    bool only_counted;              /* nothing else keeps its handle closed */
    bool on_timed_leave;            /* within a call that MEMO_PROFILE times */
    bool starts_page;
    bool steered; /* something beside the strategy has a say in its stores */
};

/* Lives in TLS, and starts as zeros. */
struct memo_thread {
    struct memo_table *tables;    /* the newest first */
    struct memo_runtime *runtime; /* NULL until the account is open */
    struct memo_account account;
    int *errno_location;
    uint32_t tableless_calls;
    uint32_t calls_until_retry; /* after memory was refused */
    uint32_t controls;          /* the floating-point environment of the tables' entries */
    uint32_t calls_elsewhere;   /* in a row, in another environment */
    bool doubts_controls;
    bool ended;
};

MEMO_INLINE memo_handle memo_open_handle(const struct memo_table *table)
{
    return (memo_handle)((uintptr_t)table >> MEMO_HANDLE_SHIFT);
}

MEMO_INLINE struct memo_table *memo_table_of(memo_handle open)
{
    return (struct memo_table *)((uintptr_t)open << MEMO_HANDLE_SHIFT);
}

#endif
