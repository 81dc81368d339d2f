/* Puts the chosen wrappers and their declarations into the files, and sends the calls to them. */
#include "impls/wrap/edits.h"
#include "impls/wrap/options.h"
#include "impls/wrap/wrapper.h"

#include <string.h>

/* Returns true, and remembers it, unless `what` stands earlier in the file and is in force here. */
static bool is_needed(const struct source *source, size_t offset, const char *what)
{
    static struct map placed;
    const char *key = text("%s %s", source->path, what);
    const size_t *earlier = map_get(&placed, key);
    if (earlier && is_still_in_force(source, *earlier, offset))
        return false;
    size_t *now = zeroed(sizeof *now);
    *now = offset;
    map_set(&placed, key, now);
    return true;
}

static void add_code(struct source *source, size_t offset, const char *code)
{
    if (!source->needs_header) {
        source->needs_header = true;
        edit(source, offset_after_opening_comment(source), 0,
             text("%s#include <memo.h> " WRAPPED_MARK "\n",
                  options.def ? "#ifndef MEMO_STRATEGY\n#define MEMO_STRATEGY direct\n#endif\n"
                              : ""));
    }
    edit(source, offset, 0, code);
}

/* Any file may include another that has the same code. */
static const char *guarded(const char *name, const char *code)
{
    return text("#ifndef MEMO_HAS_%s\n#define MEMO_HAS_%s\n%s#endif\n", name, name, code);
}

static const char *controls(const struct wrapper *wrapper)
{
    const struct def *def = wrapper->def;
    if (!wrapper->has_controls)
        return "";
    return guarded(text("controls_of_%s", wrapper->mangled),
                   text("MEMO_CONTROLS(%s, %d, %d)\n", wrapper->mangled, !def || def->replaces,
                        def && def->is_offline));
}

static const char *indented(const char *code)
{
    const char *result = "";
    for (size_t length; (length = strcspn(code, "\n")), *code; code += length + 1)
        append(&result, "%s%.*s\n", length ? "    " : "", (int)length, code);
    return result;
}

static void declare_in_cxx(const struct wrapper *wrapper, const struct function *function,
                           const struct unit *unit)
{
    CXCursor first = declaration_in(unit, function);
    if (clang_Cursor_isNull(first))
        return;
    struct spot end = end_of(first);
    bool is_in_class = is_class(clang_getCursorLexicalParent(first));
    const char *line =
        text("%s%s;\n", is_in_class ? "    " : "", wrapper_heading(wrapper, first, false));
    if (!is_needed(end.source, 0, text("%s at %u", wrapper->name, end.offset)))
        return;
    if (!clang_isCursorDefinition(first)) {
        size_t after = offset_after_semicolon(end.source, end.offset);
        edit(end.source, offset_after(end.source, after), 0, line);
    } else if (!is_in_class) {
        edit(end.source, offset_before(first), 0, line);
    }
}

static void define(const struct wrapper *wrapper)
{
    const struct function *function = wrapper->function;
    struct spot end = end_of(function->cursor);
    const char *code = wrapper_code(wrapper);
    if (!function->unit->is_cxx && clang_getCursorLinkage(function->cursor) == CXLinkage_External)
        code = text("%s;\n%s", wrapper_heading(wrapper, function->cursor, false), code);
    /* An extern "C" with no braces does not reach the wrapper's declaration. */
    if (function->unit->is_cxx &&
        !clang_Cursor_isNull(linkage_prefix(declaration_in(function->unit, function))))
        code = text("extern \"C++\" {\n%s}\n", code);
    code = text("\n" WRAPPED_MARK "\n%s", code);
    if (wrapper->has_controls)
        add_code(end.source, offset_before(function->outermost),
                 text("%s%s", controls(wrapper), wishes_at_file_scope(wrapper)));
    add_code(end.source, offset_after(end.source, end.offset),
             is_class(clang_getCursorLexicalParent(function->cursor)) ? indented(code) : code);
    if (function->unit->is_cxx)
        EACH (struct unit, unit, program.units)
            declare_in_cxx(wrapper, function, unit);
}

static void declare_in_c(const struct site *site)
{
    const struct wrapper *wrapper = site->wrapper;
    const struct function *callee = function_of(clang_getCursorReferenced(site->name));
    const struct function *caller = site->caller;
    size_t offset = offset_before(caller->outermost);
    bool is_defined_above = callee->unit == caller->unit && callee->order < caller->order;
    if ((is_defined_above && (site->spot.source->is_given || !callee->spot.source->is_given)) ||
        !is_needed(site->spot.source, offset, wrapper->name))
        return;
    bool is_private = clang_getCursorLinkage(callee->cursor) != CXLinkage_External;
    edit(site->spot.source, offset, 0,
         callee == caller ? text("%s;\n", wrapper_heading(wrapper, callee->cursor, false))
                          : text("%s __typeof__(%s) %s;\n", is_private ? "static" : "extern",
                                 wrapper->label, wrapper->name));
}

static const char *libm_code(const struct wrapper *wrapper)
{
    return text("%s%s\n", controls(wrapper), guarded(wrapper->name, libm_wrapper_code(wrapper)));
}

/* Returns the name to call. */
static const char *define_for_libm(const struct site *site)
{
    const struct wrapper *wrapper = site->wrapper;
    size_t offset = offset_before(site->caller->outermost);
    if (!site->has_partner) {
        if (is_needed(site->spot.source, offset, wrapper->name))
            add_code(site->spot.source, offset, libm_code(wrapper));
        return wrapper->name;
    }
    const char *suffix = wrapper->label + strlen("sin"), *pair = text("memo_paired%s", suffix);
    if (is_needed(site->spot.source, offset, pair))
        add_code(site->spot.source, offset,
                 text("%s\n", guarded(pair, text("MEMO_WRAP_SIN_AND_COS(%s, memo_paired, %s)\n",
                                                 *suffix ? "float" : "double", suffix))));
    return text("memo_paired_%s", wrapper->label);
}

/* A using-declaration brings in the function and not its wrapper, which then needs its namespace.
 */
static const char *name_at(const struct site *site)
{
    const struct wrapper *wrapper = site->wrapper;
    const char *own = name_of(wrapper->function->cursor), *written = source_text(site->name);
    const char *scope = text("%.*s", (int)(strlen(wrapper->label) - strlen(own)), wrapper->label);
    if (same(written, own) && begins(site->caller->name, scope))
        return wrapper->name;
    return text("%s%s%s", same(written, wrapper->label) ? "" : "::", scope, wrapper->name);
}

static void redirect(const struct site *site)
{
    const struct wrapper *wrapper = site->wrapper;
    size_t start = start_of(site->name).offset;
    size_t end = site->spot.offset + strlen(name_of(site->name));
    const char *name = wrapper->name;
    if (wrapper->libm)
        name = define_for_libm(site);
    else if (!site->caller->unit->is_cxx)
        declare_in_c(site);
    else if (is_method(wrapper->function->cursor))
        start = site->spot.offset;
    else
        name = name_at(site);
    if (*name == ':' && site->spot.source->bytes[start - 1] == ':') /* as in c?a:f(x) */
        name = text(" %s", name);
    edit(site->spot.source, start, end - start, name);
}

/* For a program that calls the wrapper by hand, or only sets its variables. */
static void define_uncalled_libm(const struct wrapper *wrapper)
{
    EACH (struct source, source, program.sources) {
        if (source->is_given) {
            add_code(source, source->size, text("#include <math.h>\n%s", libm_code(wrapper)));
            return;
        }
    }
}

void rewrite(void)
{
    EACH (struct wrapper, wrapper, wrappers)
        if (wrapper->is_chosen && wrapper->function)
            define(wrapper);
    EACH (struct site, site, sites)
        if (site->is_rewritten)
            redirect(site);
    EACH (struct wrapper, wrapper, wrappers)
        if (wrapper->is_chosen && wrapper->libm && !wrapper->rewritten_calls &&
            wrapper->has_controls)
            define_uncalled_libm(wrapper);
}
