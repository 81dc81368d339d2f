#include "impls/wrap/walk.h"

#define UNKNOWN_TRIPS 12

static const struct flow nowhere;

void walk_branches(struct walk *walk, CXCursor one, CXCursor other)
{
    struct flow before = walk->flow;
    walk_statement(walk, one);
    struct flow after_one = walk->flow;
    walk->flow = before;
    if (!clang_Cursor_isNull(other))
        walk_statement(walk, other);
    walk->flow = either(after_one, walk->flow);
}

/* In C++ declarations may precede the condition. */
static void walk_if(struct walk *walk, struct cursors parts)
{
    size_t next = 0;
    while (!clang_isExpression(parts.at[next].kind) || parts.count - next > 3)
        walk_statement(walk, parts.at[next++]);
    walk_statement(walk, parts.at[next++]);
    if (next < parts.count)
        walk_branches(walk, parts.at[next],
                      next + 1 < parts.count ? parts.at[next + 1] : clang_getNullCursor());
}

/* How far the counter of `for (i = a; i < b; ...)` has to go, if a and b are constants; else 0. */
static double counted_trips(CXCursor start, CXCursor condition)
{
    struct cursors parts = children(start), sides = operands(bare(condition));
    CXCursor counter, first;
    if (start.kind == CXCursor_DeclStmt && parts.count == 1) {
        counter = parts.at[0];
        first = clang_Cursor_getVarDeclInitializer(counter);
    } else if (clang_getCursorBinaryOperatorKind(start) == CXBinaryOperator_Assign &&
               parts.at[0].kind == CXCursor_DeclRefExpr) {
        counter = clang_getCursorReferenced(parts.at[0]);
        first = parts.at[1];
    } else {
        return 0;
    }
    double from, to;
    if (sides.count != 2 || bare(sides.at[0]).kind != CXCursor_DeclRefExpr ||
        !clang_equalCursors(clang_getCanonicalCursor(clang_getCursorReferenced(bare(sides.at[0]))),
                            clang_getCanonicalCursor(counter)) ||
        !number_value(first, &from) || !number_value(sides.at[1], &to) || from < 0)
        return 0;
    switch (clang_getCursorBinaryOperatorKind(bare(condition))) {
    case CXBinaryOperator_LT:
        return to - from;
    case CXBinaryOperator_LE:
        return to - from + 1;
    case CXBinaryOperator_GT:
        return from - to;
    case CXBinaryOperator_GE:
        return from - to + 1;
    default:
        return 0;
    }
}

/* libclang does not say which parts of a `for` are left out, so those of such a loop may not run.
 */
static void walk_loop(struct walk *walk, CXCursor loop, struct cursors parts)
{
    bool is_do = loop.kind == CXCursor_DoStmt;
    bool is_whole_for = loop.kind == CXCursor_ForStmt && parts.count == 4 &&
                        clang_isExpression(parts.at[1].kind) &&
                        clang_isExpression(parts.at[2].kind);
    size_t body = is_do ? 0 : parts.count - 1, sure = loop.kind == CXCursor_WhileStmt ? body : 0;
    double trips = 0, condition;
    if (is_whole_for) {
        sure = 2;
        trips = counted_trips(parts.at[0], parts.at[1]);
    } else if (is_do && number_value(parts.at[1], &condition) && condition == 0) {
        trips = 1;
    }
    for (size_t i = 0; i < sure; i++)
        walk_statement(walk, parts.at[i]);
    struct flow before = walk->flow, outer_break = walk->at_break, outer_next = walk->at_continue;
    for (size_t i = sure; i < body; i++) {
        walk_statement(walk, parts.at[i]);
        walk->flow.facts = before.facts;
    }
    walk->at_break = walk->at_continue = nowhere;
    walk_statement(walk, parts.at[body]);
    walk->flow = either(walk->flow, walk->at_continue);
    if (is_do)
        walk_statement(walk, parts.at[1]);
    struct flow after = either(walk->flow, walk->at_break);
    if (trips < 1 && !is_do) {
        after.facts = before.facts;
        after.cycles = after.is_reached ? after.cycles : before.cycles;
        after.is_reached |= before.is_reached;
    }
    trips = trips < 1 ? UNKNOWN_TRIPS : trips;
    after.cycles.least += (trips - 1) * (after.cycles.least - before.cycles.least);
    after.cycles.most += (trips - 1) * (after.cycles.most - before.cycles.most);
    after.cycles.beyond_libm +=
        (trips - 1) * (after.cycles.beyond_libm - before.cycles.beyond_libm);
    walk->flow = after;
    walk->at_break = outer_break;
    walk->at_continue = outer_next;
}

static void walk_switch(struct walk *walk, struct cursors parts)
{
    for (size_t i = 0; i + 1 < parts.count; i++)
        walk_statement(walk, parts.at[i]);
    struct flow outer_break = walk->at_break, outer_switch = walk->at_switch;
    walk->at_switch = walk->at_break = walk->flow;
    walk_statement(walk, parts.at[parts.count - 1]);
    walk->flow = either(walk->flow, walk->at_break);
    walk->at_break = outer_break;
    walk->at_switch = outer_switch;
}

static void jump(struct walk *walk, struct flow *to)
{
    *to = either(*to, walk->flow);
    walk->flow.is_reached = false;
}

static void walk_parts(struct walk *walk, struct cursors parts)
{
    for (size_t i = 0; i < parts.count; i++)
        walk_statement(walk, parts.at[i]);
}

static void walk_control(struct walk *walk, CXCursor statement, struct cursors parts)
{
    switch (statement.kind) {
    case CXCursor_CompoundStmt:
    case CXCursor_DeclStmt:
    case CXCursor_NullStmt:
        walk_parts(walk, parts);
        break;
    case CXCursor_IfStmt:
        walk_if(walk, parts);
        break;
    case CXCursor_ForStmt:
    case CXCursor_WhileStmt:
    case CXCursor_DoStmt:
        walk_loop(walk, statement, parts);
        break;
    case CXCursor_SwitchStmt:
        walk_switch(walk, parts);
        break;
    case CXCursor_CaseStmt:
    case CXCursor_DefaultStmt:
        walk->flow = either(walk->flow, walk->at_switch);
        walk_parts(walk, parts);
        break;
    case CXCursor_LabelStmt: /* nothing is sure where a goto may land */
        walk->flow.is_reached = true;
        walk->flow.facts = 0;
        walk_parts(walk, parts);
        break;
    case CXCursor_GotoStmt:
        walk->flow.facts = 0;
        jump(walk, &walk->at_exit);
        break;
    case CXCursor_BreakStmt:
        jump(walk, &walk->at_break);
        break;
    case CXCursor_ContinueStmt:
        jump(walk, &walk->at_continue);
        break;
    case CXCursor_ReturnStmt:
        if (is_reference(clang_getResultType(type_of(walk->function->cursor))))
            refuse(walk, "returns a reference");
        walk_parts(walk, parts);
        jump(walk, &walk->at_exit);
        break;
    case CXCursor_GCCAsmStmt:
        refuse(walk, "holds assembly code");
        break;
    default:
        if (parts.count == 1 && parts.at[0].kind == CXCursor_NullStmt) /* [[fallthrough]]; */
            break;
        refuse(walk, "holds a statement that is not understood");
    }
}

void walk_statement(struct walk *walk, CXCursor statement)
{
    if (!descend(walk, statement))
        return;
    if (clang_isExpression(statement.kind))
        walk_value(walk, statement);
    else if (statement.kind == CXCursor_VarDecl)
        declare(walk, statement);
    else if (statement.kind == CXCursor_UnexposedDecl ||
             type_of(statement).kind == CXType_VariableArray)
        refuse(walk, "holds a declaration that is not understood");
    else if (!clang_isDeclaration(statement.kind))
        walk_control(walk, statement, children(statement));
    walk->depth--;
}
