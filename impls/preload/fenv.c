/* Follows the setters of <fenv.h>, so that no call has to read the rounding mode. */
#include "impls/preload/resolve.h"
#include "impls/preload/state.h"
#include "libm_versions.h"

#define MEMO_FENV(name, type)                                                                      \
    static void *real_##name;                                                                      \
    PRELOAD_EXPORT int name(type argument)                                                         \
    {                                                                                              \
        void *real = memo_read_shared(&real_##name);                                               \
        if (!real) {                                                                               \
            real = resolve_late(#name, VERSION_OF_##name);                                         \
            memo_write_shared(&real_##name, real);                                                 \
        }                                                                                          \
        memo_doubt_environment(&preload_thread.thread);                                            \
        return ((int (*)(type))real)(argument);                                                    \
    }
#include "impls/preload/fenv.def"
#undef MEMO_FENV

__attribute__((constructor)) static void resolve_setters(void)
{
    if (!resolve_can_be_early())
        return;
#define MEMO_FENV(name, type)                                                                      \
    memo_write_shared(&real_##name, resolve_early(#name, VERSION_OF_##name));
#include "impls/preload/fenv.def"
}
