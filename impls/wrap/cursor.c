#include "impls/wrap/cursor.h"

#include <string.h>

const char *taken(CXString string)
{
    const char *bytes = clang_getCString(string);
    const char *copy = text("%s", bytes ? bytes : "");
    clang_disposeString(string);
    return copy;
}

const char *name_of(CXCursor cursor)
{
    return taken(clang_getCursorSpelling(cursor));
}

const char *qualified_name(CXCursor declaration)
{
    const char *name = name_of(declaration);
    for (CXCursor scope = clang_getCursorSemanticParent(declaration);
         clang_isDeclaration(scope.kind); scope = clang_getCursorSemanticParent(scope))
        if ((is_class(scope) || scope.kind == CXCursor_Namespace) &&
            !clang_Cursor_isAnonymous(scope))
            name = text("%s::%s", name_of(scope), name);
    return name;
}

const char *printed(CXCursor declaration, bool whole)
{
    CXPrintingPolicy policy = clang_getCursorPrintingPolicy(declaration);
    clang_PrintingPolicy_setProperty(policy, CXPrintingPolicy_TerseOutput, !whole);
    clang_PrintingPolicy_setProperty(policy, CXPrintingPolicy_AnonymousTagLocations, 0);
    const char *result = taken(clang_getCursorPrettyPrinted(declaration, policy));
    clang_PrintingPolicy_dispose(policy);
    return result;
}

static void add(struct cursors *list, CXCursor cursor)
{
    if ((list->count & (list->count - 1)) == 0) {
        CXCursor *more = zeroed((list->count ? 2 * list->count : 1) * sizeof *more);
        for (size_t i = 0; i < list->count; i++)
            more[i] = list->at[i];
        list->at = more;
    }
    list->at[list->count++] = cursor;
}

static enum CXChildVisitResult add_child(CXCursor child, CXCursor parent, CXClientData list)
{
    (void)parent;
    add(list, child);
    return CXChildVisit_Continue;
}

static enum CXChildVisitResult add_operand(CXCursor child, CXCursor parent, CXClientData list)
{
    return clang_isExpression(child.kind) ? add_child(child, parent, list) : CXChildVisit_Continue;
}

struct cursors children(CXCursor cursor)
{
    struct cursors list = {0};
    clang_visitChildren(cursor, add_child, &list);
    return list;
}

struct cursors operands(CXCursor cursor)
{
    struct cursors list = {0};
    clang_visitChildren(cursor, add_operand, &list);
    return list;
}

CXCursor bare(CXCursor expression)
{
    while (expression.kind == CXCursor_ParenExpr || expression.kind == CXCursor_UnexposedExpr) {
        struct cursors inner = operands(expression);
        if (inner.count != 1)
            break;
        expression = inner.at[0];
    }
    return expression;
}

static CXEvalResultKind evaluate(CXCursor expression, long long *integer, double *real)
{
    CXEvalResult result = clang_Cursor_Evaluate(expression);
    if (!result)
        return CXEval_UnExposed;
    CXEvalResultKind kind = clang_EvalResult_getKind(result);
    if (kind == CXEval_Int)
        *real = (double)(*integer = clang_EvalResult_getAsLongLong(result));
    else if (kind == CXEval_Float)
        *real = clang_EvalResult_getAsDouble(result);
    clang_EvalResult_dispose(result);
    return kind;
}

bool integer_value(CXCursor expression, long long *value)
{
    double real;
    return evaluate(expression, value, &real) == CXEval_Int;
}

bool number_value(CXCursor expression, double *value)
{
    long long integer;
    CXEvalResultKind kind = evaluate(expression, &integer, value);
    return kind == CXEval_Int || kind == CXEval_Float;
}

CXCursor default_argument(CXCursor parameter)
{
    return clang_Cursor_getVarDeclInitializer(parameter);
}

bool is_defaulted(CXCursor argument)
{
    return argument.kind == CXCursor_UnexposedExpr &&
           clang_Range_isNull(clang_getCursorExtent(argument));
}

bool is_function(CXCursor cursor)
{
    return cursor.kind == CXCursor_FunctionDecl || is_method(cursor) ||
           cursor.kind == CXCursor_Constructor || cursor.kind == CXCursor_Destructor;
}

bool is_class(CXCursor cursor)
{
    return cursor.kind == CXCursor_ClassDecl || cursor.kind == CXCursor_StructDecl ||
           cursor.kind == CXCursor_UnionDecl;
}

bool is_method(CXCursor function)
{
    return function.kind == CXCursor_CXXMethod || function.kind == CXCursor_ConversionFunction;
}

bool has_this(CXCursor function)
{
    return is_method(function) && !clang_CXXMethod_isStatic(function);
}

bool is_constexpr(CXCursor declaration)
{
    const char *head = printed(declaration, false);
    return strstr(head, "constexpr ") || strstr(head, "consteval ");
}

bool is_in_template(CXCursor member)
{
    for (CXCursor scope = clang_getCursorSemanticParent(member); clang_isDeclaration(scope.kind);
         scope = clang_getCursorSemanticParent(scope))
        if (scope.kind == CXCursor_ClassTemplate ||
            !clang_Cursor_isNull(clang_getSpecializedCursorTemplate(scope)))
            return true;
    return false;
}

/* With no braces, it ends where its first declaration does. */
CXCursor linkage_prefix(CXCursor declaration)
{
    CXCursor around = clang_getCursorLexicalParent(declaration);
    struct cursors all =
        around.kind == CXCursor_LinkageSpec ? children(around) : (struct cursors){0};
    bool is_prefix =
        all.count && clang_equalLocations(clang_getRangeEnd(clang_getCursorExtent(around)),
                                          clang_getRangeEnd(clang_getCursorExtent(all.at[0])));
    return is_prefix ? around : clang_getNullCursor();
}

bool is_in_system_header(CXCursor cursor)
{
    return clang_Location_isInSystemHeader(clang_getCursorLocation(cursor));
}

bool is_change(CXCursor expression)
{
    if (expression.kind == CXCursor_UnaryOperator) {
        enum CXUnaryOperatorKind kind = clang_getCursorUnaryOperatorKind(expression);
        return kind >= CXUnaryOperator_PostInc && kind <= CXUnaryOperator_PreDec;
    }
    return expression.kind == CXCursor_CompoundAssignOperator ||
           (expression.kind == CXCursor_BinaryOperator &&
            clang_getCursorBinaryOperatorKind(expression) == CXBinaryOperator_Assign);
}

CXType type_of(CXCursor cursor)
{
    return clang_getCanonicalType(clang_getCursorType(cursor));
}

const char *type_name(CXType type)
{
    static const char unwritten[] = "(anonymous namespace)::";
    const char *name = taken(clang_getTypeSpelling(type));
    for (const char *at; (at = strstr(name, unwritten));)
        name = text("%.*s%s", (int)(at - name), name, at + strlen(unwritten));
    return name;
}

bool same_type(CXType one, CXType other)
{
    return clang_equalTypes(clang_getUnqualifiedType(one), clang_getUnqualifiedType(other));
}

bool is_number(CXType type)
{
    return (type.kind >= CXType_Bool && type.kind <= CXType_LongDouble) ||
           type.kind == CXType_Enum || type.kind == CXType_Complex;
}

bool is_floating(CXType type)
{
    return type.kind == CXType_Float || type.kind == CXType_Double;
}

bool is_array(CXType type)
{
    return type.kind == CXType_ConstantArray || type.kind == CXType_IncompleteArray ||
           type.kind == CXType_VariableArray;
}

bool is_reference(CXType type)
{
    return type.kind == CXType_LValueReference || type.kind == CXType_RValueReference;
}

bool is_address(CXType type)
{
    return type.kind == CXType_Pointer || is_array(type);
}

CXType target_type(CXType address)
{
    return clang_getCanonicalType(is_array(address) ? clang_getArrayElementType(address)
                                                    : clang_getPointeeType(address));
}

static enum CXVisitorResult add_field(CXCursor field, CXClientData list)
{
    add(list, field);
    return CXVisit_Continue;
}

struct cursors fields(CXType record)
{
    struct cursors list = {0};
    clang_Type_visitFields(record, add_field, &list);
    return list;
}

bool is_plain_data(CXType type)
{
    if (clang_isVolatileQualifiedType(type))
        return false;
    if (type.kind == CXType_ConstantArray)
        return is_plain_data(target_type(type));
    if (type.kind != CXType_Record)
        return is_number(type);
    struct cursors members = children(clang_getTypeDeclaration(type));
    for (size_t i = 0; i < members.count; i++)
        if (members.at[i].kind == CXCursor_CXXBaseSpecifier)
            return false;
    members = fields(type);
    for (size_t i = 0; i < members.count; i++)
        if (!is_plain_data(type_of(members.at[i])))
            return false;
    return clang_isPODType(type);
}
