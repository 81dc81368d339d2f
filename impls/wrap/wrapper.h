/* The wrappers that could be written, the calls that could use them, and the steps that decide. */
#ifndef MEMO_WRAP_WRAPPER_H
#define MEMO_WRAP_WRAPPER_H

#include "impls/wrap/def_file.h"
#include "impls/wrap/effects.h"
#include "impls/wrap/library.h"

/* Of one function of the program, or one of libm. */
struct wrapper {
    struct function *function;
    const struct libm *libm;
    const char *label, *mangled; /* the function's names */
    const char *name;            /* its own, once it is chosen */
    const char *refusal;         /* why it cannot be written */
    const char *passed_over;     /* why it is not chosen */

    struct list parameters;     /* names */
    struct list key;            /* expressions */
    struct list outputs;        /* struct output */
    struct list overlaps;       /* conditions under which an output is also something else */
    bool is_keyed_by_arguments; /* each is a number, and nothing else is read */

    bool is_chosen, is_named, has_controls;
    const struct def *def;
    unsigned bits;
    size_t calls, rewritten_calls;
};

struct output {
    int parameter;
    const char *there; /* the caller's object */
    const char *here;  /* its stand-in among the results */
};

struct site {
    struct spot spot;
    CXCursor call, name;
    struct function *caller;
    struct wrapper *wrapper;
    const char *obstacle;  /* why it cannot be rewritten */
    const char *drawback;  /* why it is rewritten only on request */
    bool is_the_compilers; /* it may be folded, which can change the last bit */
    bool has_partner;      /* a sine whose cosine is taken too, or the reverse */
    bool is_requested, is_rewritten;
};

extern struct list wrappers, sites;

/* key.c */
void wrappers_find(void);
struct wrapper *wrapper_for_libm(const struct libm *libm);
/* The declaration beside which a C++ wrapper is declared in that unit; a null cursor if none can
 * be. */
CXCursor declaration_in(const struct unit *unit, const struct function *function);
/* sites.c */
void sites_find(void);
/* choice.c */
void choose(const struct list *defs);
/* def_entries.c */
void def_apply(const struct def *def);
struct list defs_of_chosen(void);
bool is_called(const struct wrapper *wrapper, const char *name);
/* code.c */
const char *wrapper_heading(const struct wrapper *wrapper, CXCursor declaration, bool defines);
const char *wrapper_code(const struct wrapper *wrapper);
const char *wishes_at_file_scope(const struct wrapper *wrapper);
const char *libm_wrapper_code(const struct wrapper *wrapper);
/* rewrite.c */
void rewrite(void);
/* listing.c */
void print_listing(void);

#endif
