#include "impls/preload/resolve.h"

#include "impls/core/settings.h"

#include <dlfcn.h>
#include <gnu/lib-names.h>

static Dl_info object_of(void *symbol)
{
    Dl_info object = {0};
    if (symbol)
        dladdr(symbol, &object);
    return object;
}

/*
 * The loader binds a versioned reference to the first object that has either that version or no
 * version of the symbol (another libm, a tracing shim). dlvsym sees only the former.
 */
static void *next_in_search_order(const char *name, const char *version)
{
    void *first = dlsym(RTLD_NEXT, name);
    void *versioned = dlvsym(RTLD_NEXT, name, version);
    Dl_info object = object_of(first);
    /* We keep the address for good, so the object must outlive the plugin that brought it. */
    if (object.dli_fname)
        dlopen(object.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
    return versioned && object_of(versioned).dli_fbase == object.dli_fbase ? versioned : first;
}

void *resolve_real(const char *name, const char *version)
{
    int saved_errno = errno;
    void *real = next_in_search_order(name, version);
    if (!real) { /* libm came with a plugin opened RTLD_LOCAL, outside our search order */
        void *libm = dlopen(LIBM_SO, RTLD_LAZY | RTLD_LOCAL);
        real = libm ? dlvsym(libm, name, version) : NULL;
    }
    if (!real) { /* as the loader would end a program that calls a missing symbol */
        memo_complain("cannot find %s@%s in " LIBM_SO, name, version);
        _exit(127);
    }
    dlerror();
    errno = saved_errno;
    return real;
}
