#include "impls/wrap/library.h"

#include <string.h>

enum {
    READ = 0,
    INFERRED = 1,
    CHEAP = 2
};

static const struct libm libm_functions[] = {
#define MEMO_LIBM(name, signature, flags)                                                          \
    {#name, #signature, ((flags)&INFERRED) != 0, ((flags)&CHEAP) != 0, false},
#include "impls/core/libm.def"
    {"sqrt", "D_D", true, true, true},
    {"sqrtf", "F_F", true, true, true},
    {"fmod", "D_DD", false, false, true},
    {"fmodf", "F_FF", false, false, true},
};

/* Each stands for its forms with the suffixes f, l and ll too. */
static const char quick_functions[] =
    " abs labs llabs fabs fmin fmax fdim floor ceil trunc round lround llround rint lrint llrint"
    " nearbyint copysign fma ldexp scalbn frexp modf ilogb logb nextafter isnan isinf isinf_sign"
    " isfinite finite isnormal signbit fpclassify isgreater isless isgreaterequal islessequal"
    " isunordered huge_val inf nan creal cimag conj expect popcount clz ctz ffs parity bswap16"
    " bswap32 bswap64 ";
static const char dear_functions[] =
    " remainder cabs carg cexp clog cpow csqrt csin ccos ctan csinh ccosh ctanh casin cacos catan ";

static bool is_listed(const char *list, const char *name)
{
    static const char *const suffixes[] = {"", "f", "l", "ll"};
    for (size_t i = 0; i < sizeof suffixes / sizeof *suffixes; i++) {
        int stem = (int)strlen(name) - (int)strlen(suffixes[i]);
        if (stem > 0 && same(name + stem, suffixes[i]) && strstr(list, text(" %.*s ", stem, name)))
            return true;
    }
    return false;
}

const struct libm *libm_named(const char *name)
{
    for (size_t i = 0; i < sizeof libm_functions / sizeof *libm_functions; i++)
        if (same(libm_functions[i].name, name))
            return &libm_functions[i];
    return NULL;
}

/* A name that the program declares for itself is the program's: ISO C leaves it y1 and j0. */
static const char *library_name(CXCursor function)
{
    const char *name = qualified_name(function);
    if (begins(name, "__builtin_"))
        return name + strlen("__builtin_");
    if (!is_in_system_header(function) && !is_in_system_header(clang_getCanonicalCursor(function)))
        return "";
    return begins(name, "std::") && !is_method(function) ? name_of(function) : name;
}

static const char *signature_of(CXCursor function)
{
    CXType type = type_of(function);
    const char *letters = "";
    for (int i = -1; i < clang_getNumArgTypes(type); i++) {
        enum CXTypeKind kind = (i < 0 ? clang_getResultType(type) : clang_getArgType(type, i)).kind;
        const char *letter = kind == CXType_Double ? "D" : kind == CXType_Float ? "F" : "?";
        append(&letters, "%s%s", kind == CXType_Int ? "I" : letter, i < 0 ? "_" : "");
    }
    return letters;
}

const struct libm *libm_declared(CXCursor function)
{
    const char *name = library_name(function);
    if (!libm_named(name))
        return NULL;
    const char *signature = signature_of(function);
    if (begins(name, "sincos"))
        return libm_named(name);
    const struct libm *libm =
        libm_named(same(libm_named(name)->signature, signature) ? name : text("%sf", name));
    return libm && same(libm->signature, signature) ? libm : NULL;
}

bool libm_leaves_errno(const struct libm *libm)
{
    return is_listed(" sin cos tan atan tanh asinh cbrt erf sincos ", libm->name);
}

double library_cycles(CXCursor function)
{
    const char *name = library_name(function);
    if (!*name)
        return 0;
    const struct libm *libm = libm_named(name);
    if (!libm && name[strlen(name) - 1] == 'l')
        libm = libm_named(text("%.*s", (int)strlen(name) - 1, name));
    if (libm && libm->is_cheap)
        return libm->is_on_request || libm->signature[0] == 'F' ? 15 : 30;
    if (libm || is_listed(dear_functions, name))
        return 60;
    bool is_std = begins(qualified_name(function), "std::");
    return is_listed(quick_functions, name) || (is_std && strstr(" min max ", text(" %s ", name)))
               ? 2
               : 0;
}
