/*
 * Names the strategy that a file is compiled for. The build defines MEMO_STRATEGY as its name and
 * includes its header first, so core depends on no strategy and a call needs no dispatch.
 */
#ifndef MEMO_CORE_CHOSEN_H
#define MEMO_CORE_CHOSEN_H

#include "impls/core/strategy.h"

#define MEMO_JOIN_(a, b, c) a##b##c
#define MEMO_JOIN(a, b, c) MEMO_JOIN_(a, b, c)

typedef struct MEMO_JOIN(memo_, MEMO_STRATEGY, ) memo_chosen;

#define memo_chosen_traits MEMO_JOIN(memo_, MEMO_STRATEGY, _traits)
#define memo_chosen_init MEMO_JOIN(memo_, MEMO_STRATEGY, _init)
#define memo_chosen_lookup MEMO_JOIN(memo_, MEMO_STRATEGY, _lookup)
#define memo_chosen_store MEMO_JOIN(memo_, MEMO_STRATEGY, _store)
#define memo_chosen_clear MEMO_JOIN(memo_, MEMO_STRATEGY, _clear)
#define memo_chosen_each MEMO_JOIN(memo_, MEMO_STRATEGY, _each)
#define memo_chosen_destroy MEMO_JOIN(memo_, MEMO_STRATEGY, _destroy)

#if MEMO_JOIN(MEMO_, MEMO_STRATEGY, _PEEKS)
#define memo_chosen_peek MEMO_JOIN(memo_, MEMO_STRATEGY, _peek)
#else
#define memo_chosen_peek memo_chosen_lookup
#endif

#if MEMO_JOIN(MEMO_, MEMO_STRATEGY, _LEAVES)
#define MEMO_CHOSEN_LEAVES 1
#define memo_chosen_leave MEMO_JOIN(memo_, MEMO_STRATEGY, _leave)
#else
#define MEMO_CHOSEN_LEAVES 0
#define memo_chosen_leave(table, shape) ((void)(shape), 0)
#endif

#if MEMO_JOIN(MEMO_, MEMO_STRATEGY, _SPARES)
#define memo_chosen_spares MEMO_JOIN(memo_, MEMO_STRATEGY, _spares)
#else
#define memo_chosen_spares(table, shape, key, site)                                                \
    ((void)(shape), (void)(key), (void)(site), false)
#endif

#if MEMO_JOIN(MEMO_, MEMO_STRATEGY, _FOLLOWS)
#define memo_chosen_follows MEMO_JOIN(memo_, MEMO_STRATEGY, _follows)
#else
#define memo_chosen_follows(table, shape, key) false
#endif

#if MEMO_JOIN(MEMO_, MEMO_STRATEGY, _AMENDS)
#define memo_chosen_amend MEMO_JOIN(memo_, MEMO_STRATEGY, _amend)
#else
#define memo_chosen_amend memo_chosen_store
#endif

#if MEMO_JOIN(MEMO_, MEMO_STRATEGY, _KEEPS)
#define memo_chosen_keep MEMO_JOIN(memo_, MEMO_STRATEGY, _keep)
#else
#define memo_chosen_keep(table, keeps) ((void)0)
#endif

#if MEMO_JOIN(MEMO_, MEMO_STRATEGY, _BORROWS)
#define MEMO_CHOSEN_BORROWS 1
#define memo_chosen_borrow MEMO_JOIN(memo_, MEMO_STRATEGY, _borrow)
#else
#define MEMO_CHOSEN_BORROWS 0
#define memo_chosen_borrow(table, next, end) ((void)0)
#endif

#if MEMO_JOIN(MEMO_, MEMO_STRATEGY, _TIMES)
#define memo_chosen_calling MEMO_JOIN(memo_, MEMO_STRATEGY, _calling)
#define memo_chosen_returned MEMO_JOIN(memo_, MEMO_STRATEGY, _returned)
#else
#define memo_chosen_calling(table, guard_cycles) ((void)(guard_cycles))
#define memo_chosen_returned(table) ((void)0)
#endif

#endif
