/* What a wrapper asks for its own table, beyond the settings. */
#ifndef MEMO_CORE_WISHES_H
#define MEMO_CORE_WISHES_H

#include <stdint.h>

/* Generated code fills it by position, so the order of the members is fixed. */
struct memo_wishes {
    uint64_t entries;        /* 0 for the default */
    const char *options;     /* as MEMO_OPTIONS, or NULL */
    const char *load, *save; /* files; NULL or "" for none */
    /* The program's own variables, which it may change at any time; or NULL. */
    const int *always_replace, *fully_offline;
    uint64_t identity; /* a hash of the function's source; 0 if there is none */
};

#endif
