#include "impls/preload/tests/functions.h"

#include <dlfcn.h>
#include <err.h>
#include <gnu/lib-names.h>
#include <math.h>

#include "impls/preload/tests/signatures.h"

#define MEMO_LIBM(name, signature, flags)                                                          \
    static __typeof__(name) *real_##name;                                                          \
    static void linked_##name(const struct arguments *in, union number out[2])                     \
    {                                                                                              \
        CALL_##signature(name);                                                                    \
    }                                                                                              \
    static void libm_##name(const struct arguments *in, union number out[2])                       \
    {                                                                                              \
        CALL_##signature(real_##name);                                                             \
    }
#include "impls/core/libm.def"
#undef MEMO_LIBM

const struct function functions[] = {
#define MEMO_LIBM(name, signature, flags) {#name, SHAPE_##signature, linked_##name, libm_##name},
#include "impls/core/libm.def"
#undef MEMO_LIBM
};

const size_t function_count = sizeof functions / sizeof *functions;

void *libm_symbol(const char *name)
{
    void *libm = dlopen(LIBM_SO, RTLD_LAZY | RTLD_NOLOAD);
    void *symbol = libm ? dlsym(libm, name) : NULL;
    if (!symbol)
        errx(2, "libm has no %s", name);
    /* Leaves no reference behind, so that libm can go when a plugin that brought it is closed. */
    dlclose(libm);
    return symbol;
}

void functions_resolve(void)
{
#define MEMO_LIBM(name, signature, flags) real_##name = libm_symbol(#name);
#include "impls/core/libm.def"
#undef MEMO_LIBM
}
