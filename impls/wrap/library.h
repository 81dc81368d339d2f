/* The library functions that are known to be pure. The runtime stores no call that set errno. */
#ifndef MEMO_WRAP_LIBRARY_H
#define MEMO_WRAP_LIBRARY_H

#include "impls/wrap/cursor.h"

struct libm {
    const char *name, *signature; /* as in libm.def */
    bool is_inferred, is_cheap;
    bool is_on_request; /* too cheap for a table, unless it is named */
};

const struct libm *libm_named(const char *name);
/* The one that a declaration of the system's stands for: std::sin(float) is sinf. Or NULL. */
const struct libm *libm_declared(CXCursor function);
/* gcc takes these for functions of their arguments alone, so it hoists and merges their calls. */
bool libm_leaves_errno(const struct libm *libm);
/* What a call costs, or 0 unless it is pure. It writes through its pointers, if it has any. */
double library_cycles(CXCursor function);

#endif
