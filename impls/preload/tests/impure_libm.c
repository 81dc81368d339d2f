/* A stand-in for libm whose functions return the number of calls so far, which shows from outside
 * which calls were hits. Like other drop-in libms, it uses libc and has no symbol versions. */
#include <errno.h>
#include <limits.h>
#include <math.h>

unsigned impure_libm_calls;

static float count_call(void)
{
    if (impure_libm_calls == UINT_MAX)
        errno = ERANGE;
    return (float)++impure_libm_calls;
}

#define UNUSED __attribute__((unused))
#define RETURNING(type, name, ...)                                                                 \
    type name(__VA_ARGS__)                                                                         \
    {                                                                                              \
        return count_call();                                                                       \
    }
#define STORING(type, name)                                                                        \
    void name(type x UNUSED, type *sine, type *cosine)                                             \
    {                                                                                              \
        *sine = *cosine = count_call();                                                            \
    }

#define DEFINE_D_D(name) RETURNING(double, name, double x UNUSED)
#define DEFINE_F_F(name) RETURNING(float, name, float x UNUSED)
#define DEFINE_D_DD(name) RETURNING(double, name, double x UNUSED, double y UNUSED)
#define DEFINE_F_FF(name) RETURNING(float, name, float x UNUSED, float y UNUSED)
#define DEFINE_D_ID(name) RETURNING(double, name, int order UNUSED, double x UNUSED)
#define DEFINE_F_IF(name) RETURNING(float, name, int order UNUSED, float x UNUSED)
#define DEFINE_DD_D(name) STORING(double, name)
#define DEFINE_FF_F(name) STORING(float, name)

#define MEMO_LIBM(name, signature, flags) DEFINE_##signature(name)
#include "impls/core/libm.def"
