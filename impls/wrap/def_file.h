/* funs-static.def, the list of memoized functions of Besnard et al. (2019), figure 6. */
#ifndef MEMO_WRAP_DEF_FILE_H
#define MEMO_WRAP_DEF_FILE_H

#include "impls/wrap/text.h"

/* The type of a function that is beyond the paper, whose arguments and result all have one. */
#define DEF_MIXED "mixed"
#define DEF_ENTRIES 65536

enum def_kind {
    DEF_LIBM,
    DEF_CXX,
    DEF_C
};

struct def {
    const char *where; /* FILE:LINE */
    uint64_t kind;
    const char *name, *wrapper;
    uint64_t arguments;
    const char *type;
    uint64_t bits;
    const char *load; /* or NULL */
    bool is_offline;
    const char *save; /* or NULL */
    bool replaces;
    uint64_t entries;
};

struct list def_read(const char *path);
void def_write(const char *path, const struct list *defs);

#endif
