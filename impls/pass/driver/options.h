/* Parts the driver's own flags from the compiler's. */
#ifndef MEMO_DRIVER_OPTIONS_H
#define MEMO_DRIVER_OPTIONS_H

#include "impls/pass/driver/words.h"

struct options {
    const char *strategy, *forced, *excluded;       /* NULL unless given */
    const char *profile_to_write, *profile_to_read; /* likewise, and never both */
    bool no_memo, freestanding, openmp;
    struct words for_compiler; /* every other argument, in order */
};

/* `arguments` ends in NULL. A bad flag of ours ends the process. */
struct options read_options(char *const *arguments);

#endif
