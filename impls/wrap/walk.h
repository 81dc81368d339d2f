/*
 * One pass through a function's body, in the order in which it runs. Whatever is not understood is
 * a refusal. A pointer is known only as the place that it points to: it is never a value, so it
 * cannot be compared, stored, changed or returned.
 */
#ifndef MEMO_WRAP_WALK_H
#define MEMO_WRAP_WALK_H

#include "impls/wrap/effects.h"

/* What holds on every way that leads to one point of the code. */
struct flow {
    bool is_reached;
    uint64_t facts;
    struct cycles cycles;
};

struct walk {
    struct function *function;
    struct effects *effects;
    struct flow flow, at_exit, at_break, at_continue, at_switch;
    struct list aliases; /* local pointers and references */
    CXCursor at;         /* for the line of a refusal */
    unsigned depth;
};

/* effects.c */
const struct effects *effects_of(struct function *function);
void refuse(struct walk *walk, const char *format, ...) __attribute__((format(printf, 2, 3)));
void spend(struct walk *walk, double cycles);
void mix(struct walk *walk, const char *string);
struct flow either(struct flow one, struct flow other);
/* False after a refusal. Otherwise the caller ends with `walk->depth--`. */
bool descend(struct walk *walk, CXCursor cursor);

/* places.c */
void note(struct walk *walk, enum use use, struct place place, bool is_sure);
struct place stepped(struct walk *walk, struct place place, struct step step);
struct place shifted(struct walk *walk, struct place place, long long index);
struct place place_of(struct walk *walk, CXCursor expression);
struct place target_of(struct walk *walk, CXCursor pointer);
/* Of a member expression: the object whose member it is. */
struct place object_of(struct walk *walk, CXCursor member);
bool is_place(CXCursor expression);
void declare(struct walk *walk, CXCursor variable);

/* expressions.c, calls.c and statements.c */
void walk_value(struct walk *walk, CXCursor expression);
void walk_change(struct walk *walk, CXCursor changed, bool reads_it);
void walk_call(struct walk *walk, CXCursor call);
void walk_statement(struct walk *walk, CXCursor statement);
void walk_branches(struct walk *walk, CXCursor one, CXCursor other);

#endif
