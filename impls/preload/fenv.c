/* Follows the setters of <fenv.h>, so that no call has to read the rounding mode. */
#include "impls/preload/resolve.h"
#include "impls/preload/state.h"
#include "libm_versions.h"

#define MEMO_FENV(name, type)                                                                      \
    PRELOAD_EXPORT int name(type argument)                                                         \
    {                                                                                              \
        static void *resolved;                                                                     \
        void *real = memo_read_shared(&resolved);                                                  \
        if (!real) {                                                                               \
            real = resolve_real(#name, VERSION_OF_##name);                                         \
            memo_write_shared(&resolved, real);                                                    \
        }                                                                                          \
        memo_doubt_environment(&preload_thread.thread);                                            \
        return ((int (*)(type))real)(argument);                                                    \
    }
#include "impls/preload/fenv.def"
