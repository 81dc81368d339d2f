#include "impls/wrap/walk.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define MOST_ROUNDS 24
#define MOST_CALL_DEPTH 100

/* Recursion is solved by walking everything again until nothing more is learnt. */
static unsigned this_round, call_depth;
static bool met_cycle, learnt_more;

void refuse(struct walk *walk, const char *format, ...)
{
    if (walk->effects->refusal)
        return;
    char reason[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    walk->effects->refusal = text("%s (%s)", reason, spot_text(spot_of(walk->at)));
}

void spend(struct walk *walk, double cycles)
{
    walk->flow.cycles.least += cycles;
    walk->flow.cycles.most += cycles;
    walk->flow.cycles.beyond_libm += cycles;
}

void mix(struct walk *walk, const char *string)
{
    walk->effects->hash = hash_text(walk->effects->hash, string);
}

struct flow either(struct flow one, struct flow other)
{
    if (!one.is_reached || !other.is_reached)
        return one.is_reached ? one : other;
    return (struct flow){true,
                         one.facts & other.facts,
                         {fmin(one.cycles.least, other.cycles.least),
                          fmax(one.cycles.most, other.cycles.most),
                          fmax(one.cycles.beyond_libm, other.cycles.beyond_libm)}};
}

bool descend(struct walk *walk, CXCursor cursor)
{
    walk->at = cursor;
    if (walk->depth >= MOST_DEPTH)
        refuse(walk, "is nested more than %d deep", MOST_DEPTH);
    if (walk->effects->refusal)
        return false;
    walk->depth++;
    return true;
}

/* libclang hides the first part of `switch (a; b)`, so it is looked for in the printed code. */
static bool has_switch_with_start(const char *code)
{
    for (const char *at = code; (at = strstr(at, "switch (")); at++)
        if (at[strcspn(at, ";\n")] == ';')
            return true;
    return false;
}

static void check_heading(struct walk *walk, CXCursor cursor)
{
    const char *code = printed(cursor, true), *written = source_text(cursor);
    const char *first = printed(clang_getCanonicalCursor(cursor), false);
    mix(walk, code);
    if (cursor.kind == CXCursor_FunctionTemplate ||
        clang_getCursorSemanticParent(cursor).kind == CXCursor_ClassTemplate)
        refuse(walk, "is a template");
    if (cursor.kind == CXCursor_Constructor || cursor.kind == CXCursor_Destructor)
        refuse(walk, "is a constructor or destructor");
    if (clang_Cursor_isVariadic(cursor) && clang_Cursor_getNumArguments(cursor) > 0)
        refuse(walk, "takes a variable number of arguments");
    if (clang_CXXMethod_isVirtual(cursor))
        refuse(walk, "is virtual");
    if (strstr(code, "((weak") || strstr(first, "((weak"))
        refuse(walk, "is weak, so the linker may choose another");
    if (strstr(code, "cleanup("))
        refuse(walk, "has a variable with a cleanup function");
    if (strstr(written, "pragma omp") || strstr(written, "_Pragma"))
        refuse(walk, "holds a pragma");
    if (strstr(written, "__clang") || strstr(written, "__GNUC"))
        refuse(walk, "depends on the compiler, and only clang's reading of it is known");
    if (has_switch_with_start(code))
        refuse(walk, "has a statement inside the parentheses of a switch");
    if (call_depth > MOST_CALL_DEPTH)
        refuse(walk, "lies more than %d calls deep", MOST_CALL_DEPTH);
    if (this_round > MOST_ROUNDS)
        refuse(walk, "is part of a recursion that is too tangled to follow");
}

static struct effects walk_function(struct function *function)
{
    struct effects effects = {.round = this_round};
    struct walk walk = {
        .function = function, .effects = &effects, .flow.is_reached = true, .at = function->cursor};
    check_heading(&walk, function->cursor);
    struct cursors parts = children(function->cursor);
    while (parts.count && !clang_isStatement(parts.at[parts.count - 1].kind))
        parts.count--;
    if (parts.count)
        walk_statement(&walk, parts.at[parts.count - 1]);
    else
        refuse(&walk, "has no body");
    struct flow end = either(walk.flow, walk.at_exit);
    effects.always = end.facts;
    effects.cycles = (struct cycles){fmin(end.cycles.least, 1e6), fmin(end.cycles.most, 1e6),
                                     fmin(end.cycles.beyond_libm, 1e6)};
    return effects;
}

const struct effects *effects_of(struct function *function)
{
    if (!function->effects)
        function->effects = zeroed(sizeof *function->effects);
    struct effects *known = function->effects;
    met_cycle |= known->is_open;
    if (known->is_open || known->round == this_round || known->refusal)
        return known;
    known->is_open = true;
    call_depth++;
    struct effects found = walk_function(function);
    call_depth--;
    learnt_more |=
        found.refusal || found.facts.count != known->facts.count || found.always != known->always;
    *known = found;
    return known;
}

void effects_find(void)
{
    do {
        this_round++;
        met_cycle = learnt_more = false;
        EACH (struct function, function, program.functions)
            effects_of(function);
    } while (met_cycle && learnt_more);
}

struct list reachable_from(struct function *function)
{
    struct list found = {0};
    list_add(&found, function);
    for (size_t i = 0; i < found.count; i++)
        EACH (struct function, callee, ((struct function *)found.items[i])->effects->callees)
            if (!list_has(&found, callee))
                list_add(&found, callee);
    return found;
}

uint64_t identity_of(struct function *function)
{
    uint64_t identity = 0;
    struct list reached = reachable_from(function);
    EACH (struct function, one, reached)
        identity = hash_text(identity, text("%llx", (unsigned long long)one->effects->hash));
    return identity;
}
