/* Finds the calls that a wrapper could take, and what speaks against each. */
#include "impls/wrap/wrapper.h"

#include <string.h>

/* A function that is dearer is seldom inlined and folded. */
#define MOST_FOLDED_CYCLES 400

struct list sites;

struct scan {
    struct function *caller;
    CXCursor loop;        /* the innermost, or null */
    const char *obstacle; /* for all calls here */
    bool may_be_constant; /* in a lambda, or the value of a constexpr variable */
    unsigned depth;
};

struct search {
    CXCursor variable;
    bool is_found;
};

static bool is_variable(CXCursor cursor)
{
    return cursor.kind == CXCursor_VarDecl || cursor.kind == CXCursor_ParmDecl;
}

static enum CXChildVisitResult find_change(CXCursor cursor, CXCursor parent, CXClientData data)
{
    (void)parent;
    struct search *search = data;
    if (is_change(cursor) || clang_getCursorUnaryOperatorKind(cursor) == CXUnaryOperator_AddrOf)
        cursor = clang_getCursorReferenced(bare(operands(cursor).at[0]));
    search->is_found = is_variable(cursor) && same(name_of(cursor), name_of(search->variable));
    return search->is_found ? CXChildVisit_Break : CXChildVisit_Recurse;
}

/* Whether it may differ from one trip of `loop` to the next; with no loop, from run to run. */
static bool varies(CXCursor expression, CXCursor loop, unsigned depth)
{
    struct search search = {clang_getCursorReferenced(expression), false};
    bool in_loop = !clang_Cursor_isNull(loop);
    if (expression.kind == CXCursor_DeclRefExpr && is_variable(search.variable)) {
        if (!in_loop && is_constexpr(search.variable))
            return false;
        if (!in_loop)
            return search.variable.kind == CXCursor_ParmDecl ||
                   !clang_isConstQualifiedType(type_of(search.variable)) ||
                   (depth < MOST_DEPTH &&
                    varies(clang_Cursor_getVarDeclInitializer(search.variable), loop, depth + 40));
        clang_visitChildren(loop, find_change, &search);
        return search.is_found || !is_number(type_of(search.variable)) ||
               clang_Cursor_hasVarDeclGlobalStorage(search.variable) == 1;
    }
    if (depth > MOST_DEPTH || (in_loop && (expression.kind == CXCursor_CallExpr ||
                                           expression.kind == CXCursor_MemberRefExpr)))
        return in_loop;
    struct cursors parts =
        expression.kind == CXCursor_UnaryExpr ? (struct cursors){0} : operands(expression);
    for (size_t i = 0; i < parts.count; i++)
        if (varies(parts.at[i], loop, depth + 1))
            return true;
    return false;
}

static bool is_invariant(CXCursor call, CXCursor loop)
{
    for (int i = 0; i < clang_Cursor_getNumArguments(call); i++)
        if (varies(clang_Cursor_getArgument(call, i), loop, 0))
            return false;
    return !clang_Cursor_isNull(loop);
}

static bool has_constant_arguments(CXCursor call)
{
    double value;
    for (int i = 0; i < clang_Cursor_getNumArguments(call); i++)
        if (!number_value(clang_Cursor_getArgument(call, i), &value))
            return false;
    return true;
}

/* As MEMO_POW_IS_REWRITTEN. */
static bool is_rewritten_power(CXCursor call)
{
    double value;
    return number_value(clang_Cursor_getArgument(call, 0), &value) ||
           (number_value(clang_Cursor_getArgument(call, 1), &value) && value >= -1 && value <= 2 &&
            (int)(2 * value) == 2 * value && value != 1.5);
}

static void judge_libm_call(struct site *site, const struct scan *scan)
{
    const struct libm *libm = site->wrapper->libm;
    site->is_the_compilers = has_constant_arguments(site->call) ||
                             (begins(libm->name, "pow") && is_rewritten_power(site->call));
    if (libm_leaves_errno(libm) && is_invariant(site->call, scan->loop))
        site->drawback = "the compiler can move it out of its loop";
}

static size_t recursive_calls(struct function *function)
{
    size_t count = 0;
    EACH (struct function, callee, function->effects->callees) {
        struct list reached = reachable_from(callee);
        count += list_has(&reached, function);
    }
    return count;
}

static const char *obstacle_in_c(const struct site *site, const struct function *callee)
{
    CXCursor declared = clang_getCursorReferenced(site->name);
    const struct declaration *first =
        map_get(&site->caller->unit->first_declared, identifier(declared));
    if (type_of(site->name).kind != CXType_FunctionProto)
        return "the function has no prototype there";
    if (!first || first->order > site->caller->order)
        return "the function is declared inside its caller";
    if (!site->spot.source->is_given && callee->spot.source->is_given &&
        clang_getCursorLinkage(declared) != CXLinkage_External)
        return "another file that includes it may mean another function";
    return NULL;
}

static const char *obstacle_in_cxx(const struct site *site, const struct scan *scan,
                                   const struct function *callee)
{
    CXCursor first = declaration_in(site->caller->unit, callee);
    if (clang_Cursor_isNull(first))
        return "the function is declared by a macro, or outside the root folder";
    const struct declaration *seen =
        map_get(&site->caller->unit->first_declared, identifier(first));
    if (!is_method(first) && seen->order > site->caller->order)
        return "so far the function is declared only as a friend, or inside its caller";
    if (is_method(first) && map_get(&program.taken_from_bases, name_of(first)))
        return "a using-declaration may open the method and not its wrapper";
    for (int i = 0; i < clang_Cursor_getNumArguments(site->call); i++)
        if (is_defaulted(clang_Cursor_getArgument(site->call, i)) &&
            !*source_text(default_argument(clang_Cursor_getArgument(first, i))))
            return "a default argument is not in the first declaration";
    if (is_constexpr(callee->cursor) &&
        (scan->may_be_constant || !varies(site->call, clang_getNullCursor(), 0)))
        return "it may be a constant expression";
    return NULL;
}

static void judge_own_call(struct site *site, const struct scan *scan, struct function *callee)
{
    const struct unit *unit = site->caller->unit;
    if (!site->obstacle && unit->is_cxx != callee->unit->is_cxx)
        site->obstacle = "the function is defined in another language";
    if (!site->obstacle)
        site->obstacle =
            unit->is_cxx ? obstacle_in_cxx(site, scan, callee) : obstacle_in_c(site, callee);
    struct list reached = reachable_from(callee);
    bool is_seen_through = unit == callee->unit && site->wrapper->is_keyed_by_arguments;
    if (is_seen_through && callee->effects->cycles.most < MOST_FOLDED_CYCLES &&
        has_constant_arguments(site->call))
        EACH (struct function, one, reached)
            site->is_the_compilers |= one->effects->libm_callees.count > 0;
    if (list_has(&reached, site->caller)) {
        if (recursive_calls(site->caller) == 1 && clang_Cursor_isNull(scan->loop))
            site->obstacle = "a single recursive call may be a loop, and would then need a stack";
    } else if (is_seen_through && !callee->effects->may_set_errno && !recursive_calls(callee) &&
               is_invariant(site->call, scan->loop)) {
        site->drawback = "the compiler can move it out of its loop";
    }
}

/* A header is read once for each file that includes it, and all must agree on the call. */
static void add_site(struct site *site)
{
    static struct map by_spot;
    const char *key = text("%s %u %s", site->spot.source->path, site->spot.offset,
                           is_written_out(site->name) ? "" : name_of(site->name));
    struct site *earlier = map_get(&by_spot, key);
    if (!earlier) {
        map_set(&by_spot, key, site);
        if (site->wrapper) {
            site->wrapper->calls++;
            list_add(&sites, site);
        }
        return;
    }
    if (!earlier->obstacle)
        earlier->obstacle = earlier->wrapper == site->wrapper
                                ? site->obstacle
                                : "it means different things wherever its file is compiled";
    earlier->is_the_compilers |= site->is_the_compilers;
}

static bool is_plainly_named(CXCursor name)
{
    const char *written = source_text(name), *own = name_of(name);
    if (!is_written_out(name))
        return false;
    size_t before = spot_of(name).offset - start_of(name).offset;
    return name.kind == CXCursor_MemberRefExpr ||
           (strlen(written) == before + strlen(own) && !strchr(written, '('));
}

static void consider(const struct scan *scan, CXCursor call)
{
    struct cursors parts = operands(call);
    CXCursor declared = clang_getCursorReferenced(call);
    CXCursor name = parts.count ? bare(parts.at[0]) : clang_getNullCursor();
    if ((name.kind != CXCursor_DeclRefExpr && name.kind != CXCursor_MemberRefExpr) ||
        !clang_equalCursors(clang_getCursorReferenced(name), declared) || !spot_of(name).source)
        return;
    struct site *site = zeroed(sizeof *site);
    *site = (struct site){.spot = spot_of(name),
                          .call = call,
                          .name = name,
                          .caller = scan->caller,
                          .obstacle = scan->obstacle};
    if (!is_plainly_named(name))
        site->obstacle = "it is inside a macro";
    else if (!site->spot.source->relative || site->spot.source != scan->caller->spot.source ||
             start_of(scan->caller->outermost).source != site->spot.source)
        site->obstacle = "its file lies outside the root folder, or is included within a function";
    struct function *callee = is_function(declared) ? function_of(declared) : NULL;
    if (callee && callee->wrapper) {
        site->wrapper = callee->wrapper;
        if (!site->wrapper->refusal)
            judge_own_call(site, scan, callee);
    } else if (is_function(declared) && libm_declared(declared)) {
        site->wrapper = wrapper_for_libm(libm_declared(declared));
        judge_libm_call(site, scan);
    }
    add_site(site);
}

static enum CXChildVisitResult visit(CXCursor cursor, CXCursor parent, CXClientData data)
{
    (void)parent;
    struct scan scan = *(struct scan *)data;
    if (++scan.depth > MOST_DEPTH || cursor.kind == CXCursor_UnaryExpr ||
        (clang_isDeclaration(cursor.kind) && cursor.kind != CXCursor_VarDecl))
        return CXChildVisit_Continue;
    if (cursor.kind == CXCursor_ForStmt || cursor.kind == CXCursor_WhileStmt ||
        cursor.kind == CXCursor_DoStmt || cursor.kind == CXCursor_CXXForRangeStmt)
        scan.loop = cursor;
    scan.may_be_constant |=
        cursor.kind == CXCursor_LambdaExpr ||
        (cursor.kind == CXCursor_VarDecl && scan.caller->unit->is_cxx && is_constexpr(cursor));
    if (cursor.kind == CXCursor_CallExpr)
        consider(&scan, cursor);
    clang_visitChildren(cursor, visit, &scan);
    return CXChildVisit_Continue;
}

/* Among the sites from `first` on, which are one function's. */
static void find_partners(size_t first)
{
    struct map seen = {0};
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = first; i < sites.count; i++) {
            struct site *site = sites.items[i];
            const char *name = site->wrapper->label;
            if (!site->wrapper->libm || site->obstacle ||
                !strstr(" sin sinf cos cosf ", text(" %s ", name)))
                continue;
            const char *angle =
                text("%s %s", name + 3, source_text(clang_Cursor_getArgument(site->call, 0)));
            map_set(&seen, text("%c%s", *name, angle), site);
            site->has_partner = map_get(&seen, text("%c%s", *name == 's' ? 'c' : 's', angle));
        }
    }
}

static void scan_function(struct function *function)
{
    CXCursor cursor = function->cursor;
    struct scan scan = {.caller = function, .loop = clang_getNullCursor()};
    if (cursor.kind == CXCursor_FunctionTemplate ||
        clang_getCursorSemanticParent(cursor).kind == CXCursor_ClassTemplate)
        scan.obstacle = "it is inside a template";
    else if (is_included_in_a_scope(cursor))
        scan.obstacle = "its file is included inside a class or namespace";
    else if (function->unit->is_cxx && is_constexpr(cursor))
        scan.obstacle = "it is inside a constexpr function";
    else if (!function->unit->is_cxx && clang_Cursor_isFunctionInlined(cursor) &&
             clang_getCursorLinkage(cursor) == CXLinkage_External)
        scan.obstacle = "it is inside an inline function that is not static";
    size_t first = sites.count;
    clang_visitChildren(cursor, visit, &scan);
    find_partners(first);
}

void sites_find(void)
{
    EACH (struct function, function, program.functions)
        scan_function(function);
}
