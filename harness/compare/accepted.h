/* The committed file that accepts named removals and losses (docs/gate.md). */
#ifndef HARNESS_COMPARE_ACCEPTED_H
#define HARNESS_COMPARE_ACCEPTED_H

#include "harness/base/error.h"
#include "harness/base/pool.h"

struct acceptance {
    const char *row; /* app/input/variant, where a part may be `*` */
    const char *reason;
    bool is_removal;
    double loss; /* the share of the speedup that may go */
    size_t line;
    bool used;
};

/* A zeroed one accepts nothing. */
struct accepted {
    struct acceptance *entries;
    size_t count;
};

bool accepted_read(struct pool *pool, const char *path, struct accepted *accepted,
                   struct error *error);

/* Of the entries that name the row, the one that allows most; or NULL. */
struct acceptance *accepted_find(const struct accepted *accepted, const char *row, bool is_removal);

#endif
