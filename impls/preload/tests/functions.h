/* Every function of libm.def behind one signature, both as the program links it and from libm. */
#ifndef IMPLS_PRELOAD_TESTS_FUNCTIONS_H
#define IMPLS_PRELOAD_TESTS_FUNCTIONS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Values travel as bits, so that no conversion quiets a NaN or raises a flag. */
union number {
    uint64_t bits;
    double as_double;
    float as_float;
};

/* A function takes what it needs: x, x and y, or order and x. */
struct arguments {
    union number x, y;
    int order;
};

typedef void caller(const struct arguments *in, union number out[2]);

struct function {
    const char *name;
    bool is_float;
    int real_arguments;
    caller *linked; /* an ordinary call, which a preloaded library intercepts */
    caller *libm;   /* a call straight into libm */
};

extern const struct function functions[];
extern const size_t function_count;

/* libm's own definition, whatever is preloaded. Exits if there is none. */
void *libm_symbol(const char *name);

/* Must come before any call through `libm`. */
void functions_resolve(void);

#endif
