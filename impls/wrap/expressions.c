#include "impls/wrap/walk.h"

void walk_change(struct walk *walk, CXCursor changed, bool reads_it)
{
    struct place place = place_of(walk, changed);
    if (!is_plain_data(type_of(changed)) && place.root != GLOBAL)
        refuse(walk, "changes a pointer, or an object that is more than numbers");
    if (reads_it)
        note(walk, READS, place, true);
    note(walk, WRITES, place, true);
}

static void walk_operands(struct walk *walk, struct cursors parts)
{
    for (size_t i = 0; i < parts.count; i++)
        walk_value(walk, parts.at[i]);
}

static double operator_cycles(enum CXBinaryOperatorKind kind, CXCursor right)
{
    long long divisor;
    bool is_real = is_floating(type_of(right));
    if (kind != CXBinaryOperator_Div && kind != CXBinaryOperator_DivAssign &&
        kind != CXBinaryOperator_Rem && kind != CXBinaryOperator_RemAssign)
        return kind == CXBinaryOperator_Assign ? 0 : is_real ? 1 : 0.5;
    return !is_real && integer_value(right, &divisor) ? 3 : 12;
}

static void walk_binary(struct walk *walk, CXCursor expression, struct cursors parts)
{
    enum CXBinaryOperatorKind kind = clang_getCursorBinaryOperatorKind(expression);
    spend(walk, operator_cycles(kind, parts.at[1]));
    if (is_change(expression)) {
        walk_value(walk, parts.at[1]);
        walk_change(walk, parts.at[0], kind != CXBinaryOperator_Assign);
    } else if (kind == CXBinaryOperator_LAnd || kind == CXBinaryOperator_LOr) {
        walk_value(walk, parts.at[0]);
        walk_branches(walk, parts.at[1], clang_getNullCursor());
    } else {
        walk_operands(walk, parts);
    }
}

static void walk_constant(struct walk *walk, CXCursor expression)
{
    long long value;
    if (integer_value(expression, &value))
        mix(walk, text("%lld", value));
    else
        refuse(walk, "holds an expression that is not understood");
}

/* The last operand is the value: those before it belong to a type, as in (__typeof__(x))y. */
static void walk_cast(struct walk *walk, CXCursor cast, struct cursors parts)
{
    if (!parts.count)
        return;
    CXCursor operand = parts.at[parts.count - 1];
    if (type_of(cast).kind == CXType_Record && !same_type(type_of(cast), type_of(bare(operand))))
        refuse(walk, "converts an object to another class");
    if (type_of(cast).kind != CXType_Void || bare(operand).kind != CXCursor_DeclRefExpr)
        walk_value(walk, operand);
}

static void walk_operation(struct walk *walk, CXCursor expression)
{
    struct cursors parts = operands(expression);
    switch (expression.kind) {
    case CXCursor_IntegerLiteral:
    case CXCursor_FloatingLiteral:
    case CXCursor_ImaginaryLiteral:
    case CXCursor_CharacterLiteral:
    case CXCursor_CXXBoolLiteralExpr:
    case CXCursor_StringLiteral:
        break;
    case CXCursor_BinaryOperator:
    case CXCursor_CompoundAssignOperator:
        walk_binary(walk, expression, parts);
        break;
    case CXCursor_UnaryOperator:
        if (is_change(expression))
            walk_change(walk, parts.at[0], true);
        else
            walk_operands(walk, parts);
        break;
    case CXCursor_ConditionalOperator:
        walk_value(walk, parts.at[0]);
        walk_branches(walk, parts.at[1], parts.at[2]);
        break;
    case CXCursor_CStyleCastExpr:
    case CXCursor_CXXStaticCastExpr:
    case CXCursor_CXXFunctionalCastExpr:
    case CXCursor_CompoundLiteralExpr:
        walk_cast(walk, expression, parts);
        break;
    case CXCursor_InitListExpr:
        if (!is_plain_data(type_of(expression)))
            refuse(walk, "makes an object that is more than numbers");
        walk_operands(walk, parts);
        break;
    case CXCursor_StmtExpr:
        walk_statement(walk, children(expression).at[0]);
        break;
    case CXCursor_DeclRefExpr: /* an enumerator */
    case CXCursor_MemberRefExpr:
    case CXCursor_UnaryExpr: /* sizeof */
        walk_constant(walk, expression);
        break;
    default:
        refuse(walk, "holds an expression that is not understood");
    }
}

void walk_value(struct walk *walk, CXCursor expression)
{
    CXCursor inner = bare(expression);
    if (!descend(walk, inner))
        return;
    CXType type = type_of(inner);
    bool makes_array = inner.kind == CXCursor_InitListExpr ||
                       (inner.kind == CXCursor_StringLiteral && is_array(type_of(expression)));
    mix(walk, text("%d %d", type_of(expression).kind, type.kind));
    if (inner.kind == CXCursor_CallExpr)
        walk_call(walk, inner);
    if ((is_address(type) || is_address(type_of(expression))) && !makes_array)
        refuse(walk, "tests, changes or keeps a pointer");
    else if (is_place(inner))
        note(walk, READS, place_of(walk, inner), true);
    else if (inner.kind != CXCursor_CallExpr)
        walk_operation(walk, inner);
    if (is_place(inner) && !is_plain_data(type))
        refuse(walk, "copies an object that is more than numbers");
    walk->depth--;
}
