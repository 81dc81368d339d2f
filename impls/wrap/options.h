/* The command line. harness/cli/wrap.c holds its help. */
#ifndef MEMO_WRAP_OPTIONS_H
#define MEMO_WRAP_OPTIONS_H

#include "impls/wrap/text.h"

struct approximation {
    const char *name;
    unsigned bits;
};

struct chosen_site {
    const char *typed, *path;
    uint64_t line, column; /* the column may be 0 */
    bool is_found;
};

struct options {
    struct list files, flags, functions, excluded, sites, approximations;
    const char *out, *root, *database, *def, *write_def;
    bool has_flags, all, libm, controls, keep_lines, if_present;
};

extern struct options options;

void options_read(int argc, char **argv);

#endif
