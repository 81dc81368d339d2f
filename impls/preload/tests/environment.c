#include "impls/preload/tests/environment.h"

#include <err.h>
#include <fenv.h>
#include <fpu_control.h>
#include <string.h>

#include "impls/preload/tests/functions.h"

#if defined(__x86_64__)
#include <xmmintrin.h>

/* MXCSR holds the x87 rounding field three bits higher. Flushing is FTZ and DAZ. */
static void write_register(int rounding, bool flush)
{
    _mm_setcsr((_mm_getcsr() & ~0xe040U) | (unsigned)rounding << 3 | (flush ? 0x8040U : 0));
}
#elif defined(__aarch64__) || defined(__arm__)
/* The FE_ rounding constants are the register's bits 22 and 23, and FZ is bit 24. */
static void write_register(int rounding, bool flush)
{
    fpu_control_t control;
    _FPU_GETCW(control);
    control = (control & ~(7U << 22)) | (unsigned)rounding | (flush ? 1U << 24 : 0);
    _FPU_SETCW(control);
}
#else
static void write_register(int rounding, bool flush)
{
    errx(77, "cannot set rounding %d and flush %d directly on this processor", rounding, flush);
}
#endif

static int rounding_of(const char *mode)
{
    static const struct {
        const char *name;
        int rounding;
    } modes[] = {
        {"nearest", FE_TONEAREST},     {"upward", FE_UPWARD},   {"downward", FE_DOWNWARD},
        {"towardzero", FE_TOWARDZERO}, {"flush", FE_TONEAREST}, {"default", FE_TONEAREST},
    };
    for (size_t i = 0; i < sizeof modes / sizeof *modes; i++)
        if (strcmp(mode, modes[i].name) == 0)
            return modes[i].rounding;
    errx(2, "unknown mode '%s'", mode);
}

/* Visits the mode behind the back of any preloaded library, to take a copy of it. */
static void capture(int rounding, bool flush, fenv_t *environment, femode_t *control)
{
    __typeof__(fesetenv) *real_fesetenv = libm_symbol("fesetenv");
    __typeof__(fesetround) *real_fesetround = libm_symbol("fesetround");
    fenv_t before;
    fegetenv(&before);
    real_fesetround(rounding);
    write_register(rounding, flush);
    fegetenv(environment);
    fegetmode(control);
    real_fesetenv(&before);
}

void environment_set(const char *setter, const char *mode)
{
    int rounding = rounding_of(mode);
    bool flush = strcmp(mode, "flush") == 0;
    bool is_default = strcmp(mode, "default") == 0;
    fenv_t environment;
    femode_t control;
    capture(rounding, flush, &environment, &control);

    int status = 0;
    if (strcmp(setter, "register") == 0)
        write_register(rounding, flush);
    else if (strcmp(setter, "fesetround") == 0 && !flush)
        status = fesetround(rounding);
    else if (strcmp(setter, "fesetenv") == 0)
        status = fesetenv(is_default ? FE_DFL_ENV : &environment);
    else if (strcmp(setter, "feupdateenv") == 0)
        status = feupdateenv(is_default ? FE_DFL_ENV : &environment);
    else if (strcmp(setter, "fesetmode") == 0)
        status = fesetmode(is_default ? FE_DFL_MODE : &control);
    else
        errx(2, "'%s' cannot set '%s'", setter, mode);
    if (status != 0)
        errx(1, "%s(%s) returned %d", setter, mode, status);
}
