/* The text of a wrapper. The macros that it uses are those of impls/header/table.h. */
#include "impls/wrap/wrapper.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

#define KEY_COLUMNS 76
#define MOST_WRAP_ARGUMENTS 6 /* MEMO_WRAP's */

static const char *declarator(const char *type, const char *name)
{
    const char *bracket = strchr(type, '[');
    if (bracket && !strchr(type, '('))
        return text("%.*s %s%s", (int)(bracket - type), type, name, bracket);
    if (strchr(type, '('))
        return text("__typeof__(%s) %s", type, name);
    return text("%s%s%s", type, strchr("*&", type[strlen(type) - 1]) ? "" : " ", name);
}

static CXType parameter_type(const struct wrapper *wrapper, size_t index)
{
    return type_of(clang_Cursor_getArgument(wrapper->function->cursor, index));
}

/* In C++ the written type may be `auto`, or a name that only the class knows. */
static const char *result_type(CXCursor function)
{
    CXType type = clang_getResultType(clang_getCursorType(function));
    const char *name = type_name(clang_getCanonicalType(type));
    if (!unit_of(function)->is_cxx || strchr(name, '('))
        name = type_name(type);
    return strchr(name, ',') ? text("__typeof__(%s)", name) : name;
}

static const char *parameter_list(const struct wrapper *wrapper, CXCursor function, bool defaults)
{
    struct list parts = {0};
    for (size_t i = 0; i < wrapper->parameters.count; i++) {
        CXCursor parameter = clang_Cursor_getArgument(function, i);
        CXType type = clang_getCursorType(parameter);
        if (wrapper->bits && is_floating(type_of(parameter))) /* it is rounded in place */
            type = clang_getUnqualifiedType(type_of(parameter));
        const char *part = declarator(type_name(type), wrapper->parameters.items[i]);
        const char *value = defaults ? source_text(default_argument(parameter)) : "";
        list_add(&parts, *value ? text("%s = %s", part, value) : part);
    }
    return parts.count || wrapper->function->unit->is_cxx ? list_join(&parts, ", ") : "void";
}

static bool is_outside_its_scope(CXCursor function)
{
    return !same(qualified_name(clang_getCursorLexicalParent(function)),
                 qualified_name(clang_getCursorSemanticParent(function))) &&
           clang_isDeclaration(clang_getCursorSemanticParent(function).kind) &&
           clang_getCursorSemanticParent(function).kind != CXCursor_LinkageSpec;
}

const char *wrapper_heading(const struct wrapper *wrapper, CXCursor declaration, bool defines)
{
    CXCursor definition = wrapper->function->cursor;
    bool is_in_class = is_class(clang_getCursorLexicalParent(declaration));
    bool is_private = clang_getCursorLinkage(definition) != CXLinkage_External;
    const char *prefix = "", *name = wrapper->name;
    if (is_private && (!wrapper->rewritten_calls || !wrapper->function->spot.source->is_given))
        prefix = "__attribute__((unused)) ";
    if (is_outside_its_scope(declaration))
        name = text("%s::%s", qualified_name(clang_getCursorSemanticParent(declaration)), name);
    else if (is_method(declaration) ? !has_this(declaration) : is_private)
        append(&prefix, "static ");
    if (defines && !is_in_class && !is_private && clang_Cursor_isFunctionInlined(definition))
        append(&prefix, "inline ");
    bool has_defaults = wrapper->function->unit->is_cxx && (!defines || is_in_class);
    return text("%s%s(%s)%s", prefix, declarator(result_type(declaration), name),
                parameter_list(wrapper, declaration, has_defaults),
                clang_CXXMethod_isConst(declaration) ? " const" : "");
}

/* Approximation in a function that it calls changes its results too. */
static uint64_t identity_with_rounding(const struct wrapper *wrapper)
{
    if (wrapper->libm) /* its argument is rounded before the table */
        return hash_text(0, wrapper->libm->name) | 1;
    uint64_t identity = identity_of(wrapper->function);
    struct list reached = reachable_from(wrapper->function);
    EACH (struct site, site, sites)
        if (site->is_rewritten && site->wrapper->bits && list_has(&reached, site->caller))
            identity = hash_text(identity, text("%s %u %s", site->wrapper->label,
                                                site->wrapper->bits, source_text(site->call)));
    return identity ? identity : 1;
}

/* All have one size, so that another name moves nothing, and the program's code stays the same. */
static const char *file_name(const char *variable, const char *path)
{
    size_t bytes = path && strlen(path) >= PATH_MAX ? strlen(path) + 1 : PATH_MAX;
    return text("static MEMO_ADJUSTABLE char %s[%zu] = %s;\n", variable, bytes,
                quoted(path ? path : ""));
}

static const char *wishes(const struct wrapper *wrapper, const char *name)
{
    const struct def *def = wrapper->def;
    const char *files = "", *table = "0, 0, 0, 0", *controls = "0, 0";
    if (def) {
        files = text("%s%s", file_name(text("%s_load", name), def->load),
                     file_name(text("%s_save", name), def->save));
        table = text("%" PRIu64 ", \"hash=fold\", %s_load, %s_save", def->entries, name, name);
    }
    if (wrapper->has_controls)
        controls =
            text("&_alwaysReplace__%s, &_FullyOffline__%s", wrapper->mangled, wrapper->mangled);
    return text("%sstatic %s struct memo_wishes %s = {%s, %s, 0x%" PRIx64 "u};\n", files,
                def ? "MEMO_ADJUSTABLE" : "const", name, table, controls,
                identity_with_rounding(wrapper));
}

static const char *name_of_wishes(const struct wrapper *wrapper)
{
    return wrapper->def ? text("memo_wishes_of_%s", wrapper->mangled) : "memo_own_wishes";
}

/* They have a section of their own, which g++ denies to the variables of an inline function. */
const char *wishes_at_file_scope(const struct wrapper *wrapper)
{
    return wrapper->def ? wishes(wrapper, name_of_wishes(wrapper)) : "";
}

/* Overloads are told apart by their mangled names, as each needs a table of its own on disk. */
static const char *table_name(const struct wrapper *wrapper)
{
    EACH (struct wrapper, other, wrappers)
        if (other != wrapper && other->is_chosen && same(other->label, wrapper->label))
            return quoted(wrapper->mangled);
    return quoted(wrapper->label);
}

static const char *rounding(const struct wrapper *wrapper, const char *name)
{
    return wrapper->bits ? text("    %s = MEMO_ROUNDED(%s, %u);\n", name, name, wrapper->bits) : "";
}

static const char *original_call(const struct wrapper *wrapper, const struct list *arguments)
{
    return text("%s(%s)", name_of(wrapper->function->cursor), list_join(arguments, ", "));
}

static const char *opening(const struct wrapper *wrapper)
{
    CXCursor function = wrapper->function->cursor;
    const char *code = text("%s\n{\n", wrapper_heading(wrapper, function, true));
    for (size_t i = 0; wrapper->bits && i < wrapper->parameters.count; i++) {
        const char *name = wrapper->parameters.items[i];
        if (is_floating(parameter_type(wrapper, i)))
            append(&code, "%s", rounding(wrapper, name));
    }
    struct list reasons = {0};
    if (wrapper->has_controls)
        list_add(&reasons, text("!_Memoize__%s", wrapper->mangled));
    EACH (char, overlap, wrapper->overlaps)
        list_add(&reasons, overlap);
    const char *call = original_call(wrapper, &wrapper->parameters);
    const char *condition = list_join(&reasons, " ||\n        ");
    if (reasons.count && clang_getResultType(type_of(function)).kind == CXType_Void)
        append(&code, "    if (%s) {\n        %s;\n        return;\n    }\n", condition, call);
    else if (reasons.count)
        append(&code, "    if (%s)\n        return %s;\n", condition, call);
    return code;
}

static const char *key_lines(const struct wrapper *wrapper)
{
    const char *lines = "";
    size_t width = 0;
    EACH (char, value, wrapper->key) {
        bool is_full = width && width + strlen(value) > KEY_COLUMNS;
        append(&lines, "%s%s", is_full ? ",\n                " : width ? ", " : "", value);
        width = (is_full ? 0 : width) + strlen(value) + 2;
    }
    return lines;
}

static const char *look_up(const struct wrapper *wrapper, const char *type, const char *call)
{
    const char *wished = name_of_wishes(wrapper);
    return text("%s    MEMO_TABLE_WITH(memo_own_table, %s, &%s)\n"
                "    MEMO_RETURN(%s, memo_own_table, %s,\n                %s);\n}\n",
                wrapper->def ? "" : text("    %s", wishes(wrapper, wished)), table_name(wrapper),
                wished, type, call, key_lines(wrapper));
}

/* Puts helpers into the namespace of a function that is defined as `void geo::f(...)`. */
static const char *beside(CXCursor function, const char *code)
{
    const char *here = qualified_name(clang_getCursorLexicalParent(function));
    for (CXCursor scope = clang_getCursorSemanticParent(function);
         is_outside_its_scope(function) && clang_isDeclaration(scope.kind) &&
         !same(qualified_name(scope), here);
         scope = clang_getCursorSemanticParent(scope))
        if (scope.kind == CXCursor_Namespace)
            code =
                text("%snamespace %s {\n%s}\n",
                     clang_Cursor_isInlineNamespace(scope) ? "inline " : "", name_of(scope), code);
    return code;
}

/* The function writes into a struct, which the table keeps and the wrapper copies out. */
static const char *code_with_outputs(const struct wrapper *wrapper)
{
    CXCursor function = wrapper->function->cursor;
    const char *results = text("struct %s_results", wrapper->name), *code = text("%s {\n", results);
    const char *parameters = parameter_list(wrapper, function, false), *unused = "";
    const char *names = list_join(&wrapper->parameters, ", ");
    bool returns = clang_getResultType(type_of(function)).kind != CXType_Void;
    if (returns)
        append(&code, "    %s;\n", declarator(result_type(function), "memo_returned"));
    struct list arguments = {0};
    for (size_t i = 0; i < wrapper->parameters.count; i++) {
        const char *name = wrapper->parameters.items[i], *argument = name;
        EACH (struct output, output, wrapper->outputs)
            if (output->parameter == (int)i)
                argument = text("%smemo_all.%s",
                                is_reference(parameter_type(wrapper, i)) ? "" : "&", name);
        list_add(&arguments, argument);
        if (argument == name)
            continue;
        append(&code, "    %s;\n",
               declarator(type_name(target_type(parameter_type(wrapper, i))), name));
        append(&unused, "    (void)%s;\n", name);
    }
    append(&code,
           "};\nstatic %s %s_compute(%s)\n{\n    %s memo_all;\n"
           "    __builtin_memset(&memo_all, 0, sizeof memo_all);\n%s    %s%s;\n"
           "    return memo_all;\n}\n",
           results, wrapper->name, parameters, results, unused,
           returns ? "memo_all.memo_returned = " : "", original_call(wrapper, &arguments));
    append(&code, "static %s %s_kept(%s)\n{\n%s", results, wrapper->name, parameters,
           look_up(wrapper, results, text("%s_compute(%s)", wrapper->name, names)));
    code = beside(function, code);
    append(&code, "%s    %s memo_all = %s_kept(%s);\n", opening(wrapper), results, wrapper->name,
           names);
    EACH (struct output, output, wrapper->outputs)
        append(&code, "    %s = memo_all.%s;\n", output->there, output->here);
    return text("%s%s}\n", code, returns ? "    return memo_all.memo_returned;\n" : "");
}

static bool fits_memo_wrap(const struct wrapper *wrapper)
{
    CXCursor function = wrapper->function->cursor;
    bool fits = wrapper->is_keyed_by_arguments && wrapper->key.count == wrapper->parameters.count &&
                wrapper->key.count <= MOST_WRAP_ARGUMENTS && !is_method(function) &&
                !is_outside_its_scope(function);
    for (size_t i = 0; i < wrapper->parameters.count; i++)
        fits &= is_number(parameter_type(wrapper, i));
    return fits;
}

const char *wrapper_code(const struct wrapper *wrapper)
{
    CXCursor function = wrapper->function->cursor;
    const char *name = wrapper->name;
    if (wrapper->outputs.count)
        return code_with_outputs(wrapper);
    if (!fits_memo_wrap(wrapper))
        return text(
            "%s%s", opening(wrapper),
            look_up(wrapper, result_type(function), original_call(wrapper, &wrapper->parameters)));
    struct list types = {0};
    for (size_t i = 0; i < wrapper->parameters.count; i++)
        list_add(&types, type_name(clang_getCursorType(clang_Cursor_getArgument(function, i))));
    const char *wished = wrapper->def ? name_of_wishes(wrapper) : text("%s_wishes", name);
    return text("%sMEMO_WRAP_WITH(%s, %s_kept, %s, %s, &%s, MEMO_READ, %s)\n"
                "%s    return %s_kept(%s);\n}\n",
                wrapper->def ? "" : wishes(wrapper, wished), result_type(function), name,
                name_of(function), table_name(wrapper), wished, list_join(&types, ", "),
                opening(wrapper), name, list_join(&wrapper->parameters, ", "));
}

struct libm_form {
    const char *result, *types, *parameters, *arguments, *folds, *rounds;
};

static struct libm_form form_of(const struct wrapper *wrapper)
{
    const char *signature = wrapper->libm->signature;
    const char *real = *signature == 'F' ? "float" : "double";
    struct libm_form form = {real,
                             real,
                             text("%s memo_x", real),
                             "memo_x",
                             "__builtin_constant_p(memo_x)",
                             rounding(wrapper, "memo_x")};
    if (signature[1] != '_') {
        form.result = "void";
        append(&form.parameters, ", %s *memo_sin, %s *memo_cos", real, real);
        form.arguments = "memo_x, memo_sin, memo_cos";
    } else if (signature[3]) {
        bool has_order = signature[2] == 'I';
        form.types = text("%s, %s", has_order ? "int" : real, real);
        form.parameters = text("%s memo_x, %s memo_y", has_order ? "int" : real, real);
        form.arguments = "memo_x, memo_y";
        form.folds = begins(wrapper->label, "pow")
                         ? "MEMO_POW_IS_REWRITTEN(memo_x, memo_y)"
                         : "__builtin_constant_p(memo_x) && __builtin_constant_p(memo_y)";
        form.rounds = text("%s%s", has_order ? "" : form.rounds, rounding(wrapper, "memo_y"));
    }
    return form;
}

/*
 * The wrapper is inlined, so that the compiler still folds what it would have. With the paper's
 * variables, all files share one table behind a weak function, which is the wrapper itself if the
 * program calls that by hand.
 */
const char *libm_wrapper_code(const struct wrapper *wrapper)
{
    const struct libm *libm = wrapper->libm;
    struct libm_form form = form_of(wrapper);
    const char *name = wrapper->name, *kept = text("%s_kept", name), *code = "", *wished = "0";
    const char *gives = same(form.result, "void") ? "" : "return ", *otherwise = form.folds;
    if (wrapper->has_controls) {
        code = wishes(wrapper, text("%s_wishes", name));
        wished = text("&%s_wishes", name);
        otherwise = text("!_Memoize__%s || (%s)", libm->name, form.folds);
    }
    if (!*gives)
        append(&code, "MEMO_WRAP_SINCOS(%s, %s, %s, %s)\n", form.types, kept, libm->name, wished);
    else
        append(&code, "MEMO_WRAP_WITH(%s, %s, %s, \"%s\", %s, %s%s, %s)\n", form.result, kept,
               libm->name, libm->name, wished, libm->is_inferred ? "MEMO_INFERRED" : "MEMO_READ",
               libm->is_cheap ? " | MEMO_CHEAP" : "", form.types);
    bool is_declared = map_get(&program.declared, name);
    if (wrapper->has_controls && !is_declared) {
        append(&code, "MEMO_SHARED %s %s_shared(%s)\n{\n    %s%s(%s);\n}\n", form.result, name,
               form.parameters, gives, kept, form.arguments);
        kept = text("%s_shared", name);
    }
    return text("%s%s %s %s(%s)\n{\n%s    if (%s)\n        %s%s(%s);\n    %s%s(%s);\n}\n", code,
                is_declared ? "__attribute__((weak))" : "MEMO_INLINE", form.result, name,
                form.parameters, form.rounds, otherwise, gives, libm->name, form.arguments,
                *gives ? gives : "else\n        ", kept, form.arguments);
}
