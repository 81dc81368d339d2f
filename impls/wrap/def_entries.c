/* Matches the lines of a def file with the program's functions, in both directions. */
#include "impls/wrap/wrapper.h"

#include <string.h>
#include <strings.h>

bool is_called(const struct wrapper *wrapper, const char *name)
{
    return same(wrapper->label, name) || same(wrapper->mangled, name) ||
           (wrapper->function && same(name_of(wrapper->function->cursor), name));
}

static const char *plain_type(CXType type)
{
    type = clang_getCanonicalType(type);
    return type_name(clang_getUnqualifiedType(is_reference(type) ? target_type(type) : type));
}

static struct def describe(const struct wrapper *wrapper)
{
    struct def def = {.name = wrapper->mangled, .wrapper = wrapper->name, .entries = DEF_ENTRIES};
    if (wrapper->libm) {
        const char *signature = wrapper->libm->signature;
        def.arguments = signature[1] == '_' ? strlen(signature) - 2 : 3;
        def.type = *signature == 'F' ? "float" : "double";
        return def;
    }
    CXType type = type_of(wrapper->function->cursor), result = clang_getResultType(type);
    def.kind = wrapper->function->unit->is_cxx ? DEF_CXX : DEF_C;
    def.arguments = clang_getNumArgTypes(type);
    def.type = is_number(result) && result.kind != CXType_Enum ? plain_type(result) : DEF_MIXED;
    for (unsigned i = 0; i < def.arguments; i++)
        if (!same(plain_type(clang_getArgType(type, i)), def.type))
            def.type = DEF_MIXED;
    return def;
}

/* The type may be the result's or the first argument's, by the name that the source gives it. */
static bool fits(const struct def *def, const struct wrapper *wrapper, bool is_strict)
{
    struct def actual = describe(wrapper);
    if (actual.arguments != def->arguments)
        return false;
    if (strcasecmp(def->type, actual.type) == 0)
        return true;
    if (is_strict || !wrapper->function)
        return false;
    CXType type = clang_getCursorType(wrapper->function->cursor);
    CXType result = clang_getResultType(type), first = clang_getArgType(type, 0);
    return same(def->type, type_name(result)) || same(def->type, plain_type(result)) ||
           same(def->type, type_name(first)) || same(def->type, plain_type(first));
}

void def_apply(const struct def *def)
{
    if (def->kind == DEF_LIBM && !libm_named(def->name))
        stop("%s: %s is not among the libm functions that can be memoized; a function of your own "
             "has the kind 2, or 1 in C++",
             def->where, def->name);
    if (def->kind == DEF_LIBM)
        wrapper_for_libm(libm_named(def->name));
    struct wrapper *namesake = NULL;
    struct list found = {0};
    for (int is_strict = 1; is_strict >= 0 && !found.count; is_strict--) {
        EACH (struct wrapper, wrapper, wrappers) {
            if (!is_called(wrapper, def->name) || !wrapper->libm != (def->kind != DEF_LIBM))
                continue;
            namesake = wrapper;
            if (fits(def, wrapper, is_strict))
                list_add(&found, wrapper);
        }
    }
    if (!namesake)
        stop("%s: these files define no function '%s'", def->where, def->name);
    if (!found.count)
        stop("%s: %s has %d arguments and the type %s, not %d and %s", def->where, def->name,
             (int)describe(namesake).arguments, describe(namesake).type, (int)def->arguments,
             def->type);
    EACH (struct wrapper, wrapper, wrappers)
        if (wrapper->def && same(wrapper->def->wrapper, def->wrapper) &&
            !same(wrapper->def->name, def->name))
            stop("%s: %s is the wrapper at %s already", def->where, def->wrapper,
                 wrapper->def->where);
    EACH (struct wrapper, wrapper, found) {
        if (wrapper->refusal)
            stop("%s: %s cannot be memoized: it %s", def->where, def->name, wrapper->refusal);
        if (wrapper->def)
            stop("%s: %s is listed at %s already", def->where, def->name, wrapper->def->where);
        wrapper->def = def;
        wrapper->bits = def->bits;
        wrapper->is_named = true;
    }
}

struct list defs_of_chosen(void)
{
    struct list defs = {0}, written = {0};
    EACH (struct wrapper, wrapper, wrappers) {
        if (!wrapper->is_chosen)
            continue;
        struct def *def = zeroed(sizeof *def);
        *def = wrapper->def ? *wrapper->def : describe(wrapper);
        def->bits = wrapper->bits;
        /* One line stands for static functions of one name and type in several files. */
        const char *key = text("%s %d %s", def->name, (int)def->arguments, def->type);
        if (!list_has_text(&written, key))
            list_add(&defs, def);
        list_add(&written, key);
    }
    return defs;
}
