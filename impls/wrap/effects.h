/* What a function reads and writes, with all that it calls; or why that cannot be known. */
#ifndef MEMO_WRAP_EFFECTS_H
#define MEMO_WRAP_EFFECTS_H

#include "impls/wrap/program.h"

#define MOST_STEPS 8
#define MOST_FACTS 64 /* the bits of a word */
#define ANY_INDEX (-0x7fffffffLL)

struct step {
    enum {
        FIELD,
        ELEMENT,
        TARGET
    } kind; /* a.field, a[index] of an array, or of a pointer */
    long long index;
    const char *field, *owner; /* the owner is the field's class, in C++ */
};

/* An object, as the way to it. Nothing that is local, temporary or constant has steps. */
struct place {
    enum {
        LOCAL,
        TEMPORARY,
        CONSTANT,
        PARAMETER,
        THIS,
        GLOBAL
    } root;
    int parameter;
    const char *global, *global_name; /* an identifier */
    size_t length;
    struct step steps[MOST_STEPS];
};

enum use {
    READS,
    WRITES,
    REACHES
}; /* the last only follows the pointer that leads there */

struct fact {
    enum use use;
    struct place place;
};

/* Of the cheapest and of the dearest way through. It need only be roughly right. */
struct cycles {
    double least, most;
    double beyond_libm; /* the dearest, if each call to libm hits its own table */
};

struct effects {
    const char *refusal; /* completes "it ..."; NULL if the rest is the whole truth */
    struct list facts;
    uint64_t always; /* a bit for each fact that holds on every way through */
    struct cycles cycles;
    bool may_set_errno;
    uint64_t hash; /* of its own code and constants */
    struct list callees, libm_callees;
    unsigned round;
    bool is_open;
};

/* Fills in `effects` for all of the program's functions. */
void effects_find(void);
/* The functions that a call can reach, with the first at the start. */
struct list reachable_from(struct function *function);
/* A hash of its code and constants, and of those of all that it calls. */
uint64_t identity_of(struct function *function);
bool same_place(const struct place *one, const struct place *other);
bool is_behind_pointer(const struct place *place);

#endif
