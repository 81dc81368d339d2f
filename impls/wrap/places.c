/* Which object an expression names or points to, and the record of what is done with it. */
#include "impls/wrap/walk.h"

#include <stdlib.h>
#include <string.h>

struct alias {
    CXCursor variable;
    struct place target;
};

static const struct place local = {.root = LOCAL}, temporary = {.root = TEMPORARY},
                          constant = {.root = CONSTANT};
static const struct step to_target = {.kind = TARGET};

bool same_place(const struct place *one, const struct place *other)
{
    if (one->root != other->root || one->parameter != other->parameter ||
        !same(one->global, other->global) || one->length != other->length)
        return false;
    for (size_t i = 0; i < one->length; i++) {
        const struct step *a = &one->steps[i], *b = &other->steps[i];
        if (a->kind != b->kind || a->index != b->index || !same(a->field, b->field) ||
            !same(a->owner, b->owner))
            return false;
    }
    return true;
}

bool is_behind_pointer(const struct place *place)
{
    for (size_t i = 0; i < place->length; i++)
        if (place->steps[i].kind == TARGET)
            return true;
    return false;
}

/* 0 if the fact is not recorded. */
static uint64_t bit_of(const struct effects *effects, enum use use, const struct place *place)
{
    for (size_t i = 0; i < effects->facts.count; i++) {
        const struct fact *fact = effects->facts.items[i];
        if (fact->use == use && same_place(&fact->place, place))
            return UINT64_C(1) << i;
    }
    return 0;
}

static void record(struct walk *walk, enum use use, const struct place *place, bool is_sure)
{
    struct effects *effects = walk->effects;
    if (!bit_of(effects, use, place)) {
        if (effects->facts.count == MOST_FACTS) {
            refuse(walk, "uses more than %d places in memory", MOST_FACTS);
            return;
        }
        struct fact *fact = zeroed(sizeof *fact);
        *fact = (struct fact){use, *place};
        list_add(&effects->facts, fact);
    }
    for (size_t i = 0; i < place->length; i++)
        is_sure &= place->steps[i].index != ANY_INDEX;
    if (is_sure)
        walk->flow.facts |= bit_of(effects, use, place);
}

void note(struct walk *walk, enum use use, struct place place, bool is_sure)
{
    if (use == WRITES && (place.root == TEMPORARY || place.root == CONSTANT))
        refuse(walk, "writes to an object that cannot be told");
    if (use == WRITES && place.root == GLOBAL)
        refuse(walk, "writes to the global %s", place.global_name);
    if (place.root < PARAMETER || (use == WRITES && !is_behind_pointer(&place)))
        return;
    for (struct place way = place; way.length; way.length--)
        if (way.steps[way.length - 1].kind == TARGET)
            record(walk, REACHES, &way, is_sure);
    bool is_own_result = use == READS && walk->flow.facts & bit_of(walk->effects, WRITES, &place);
    if (use != REACHES && !is_own_result)
        record(walk, use, &place, is_sure);
}

struct place stepped(struct walk *walk, struct place place, struct step step)
{
    if (place.root < PARAMETER && step.kind == TARGET)
        refuse(walk, "follows a pointer whose target cannot be told");
    else if (place.length == MOST_STEPS)
        refuse(walk, "follows a chain of more than %d pointers and members", MOST_STEPS);
    else if (place.root >= PARAMETER)
        place.steps[place.length++] = step;
    return place;
}

/* A pointer into an array of arrays is often moved across its rows. */
struct place shifted(struct walk *walk, struct place place, long long index)
{
    /* In C++ it may be a cast to a reference, of which only the one object was read. */
    if (place.root == TEMPORARY && index != 0 && walk->function->unit->is_cxx)
        refuse(walk, "indexes an object that cannot be told");
    if (place.root < PARAMETER || index == 0)
        return place;
    struct step *last = &place.steps[place.length ? place.length - 1 : 0];
    if (!place.length || last->kind == FIELD) {
        refuse(walk, "moves a pointer off the object that it points to");
    } else if (index != ANY_INDEX && last->index != ANY_INDEX) {
        last->index += index;
    } else {
        for (size_t i = place.length; i-- && place.steps[i].kind != FIELD;) {
            place.steps[i].index = ANY_INDEX;
            if (place.steps[i].kind == TARGET)
                break;
        }
    }
    return place;
}

static long long index_of(struct walk *walk, CXCursor expression, int sign)
{
    long long index;
    walk_value(walk, expression);
    return integer_value(expression, &index) && index > -4096 && index < 4096 ? sign * index
                                                                              : ANY_INDEX;
}

/* Hashes an initialiser, and says whether it is settled before the program runs. */
static bool is_settled(struct walk *walk, CXCursor cursor, unsigned depth)
{
    double number;
    if (clang_isExpression(cursor.kind) && number_value(cursor, &number)) {
        long long integer = 0;
        integer_value(cursor, &integer);
        mix(walk, text("%a %lld", number, integer));
        return true;
    }
    if (depth > MOST_DEPTH || cursor.kind == CXCursor_CallExpr ||
        cursor.kind == CXCursor_DeclRefExpr || cursor.kind == CXCursor_MemberRefExpr)
        return false;
    struct cursors parts = operands(cursor);
    for (size_t i = 0; i < parts.count; i++)
        if (!is_settled(walk, parts.at[i], depth + 1))
            return false;
    return true;
}

/* A constant whose value cannot be seen counts as a variable, so that saved tables stay right. */
static bool is_constant(struct walk *walk, CXCursor variable)
{
    CXType type = type_of(variable);
    bool is_const = clang_isConstQualifiedType(type);
    for (; is_array(type); type = target_type(type))
        is_const |= clang_isConstQualifiedType(target_type(type));
    if (!is_const)
        return false;
    if (clang_Cursor_isNull(clang_Cursor_getVarDeclInitializer(variable)))
        variable = definition_of(variable);
    CXCursor initialiser = clang_Cursor_getVarDeclInitializer(variable);
    if (clang_Cursor_isNull(initialiser))
        return false;
    mix(walk, printed(variable, true));
    return is_settled(walk, initialiser, 0);
}

static struct place *alias_of(struct walk *walk, CXCursor variable)
{
    EACH (struct alias, alias, walk->aliases)
        if (clang_equalCursors(clang_getCanonicalCursor(alias->variable),
                               clang_getCanonicalCursor(variable)))
            return &alias->target;
    return NULL;
}

void declare(struct walk *walk, CXCursor variable)
{
    CXType type = type_of(variable);
    CXCursor initialiser = clang_Cursor_getVarDeclInitializer(variable);
    if (clang_Cursor_hasVarDeclGlobalStorage(variable)) {
        if (!clang_Cursor_hasVarDeclExternalStorage(variable) && !is_constant(walk, variable))
            refuse(walk, "keeps state in the static variable %s", name_of(variable));
    } else if (type.kind != CXType_Pointer && !is_reference(type)) {
        mix(walk, text("%d %lld", type.kind, clang_Type_getSizeOf(type)));
        if (!is_plain_data(type))
            refuse(walk, "has the variable %s, whose type is volatile or more than numbers",
                   name_of(variable));
        else if (!clang_Cursor_isNull(initialiser))
            walk_value(walk, initialiser);
    } else if (!clang_Cursor_isNull(initialiser)) {
        struct alias *alias = zeroed(sizeof *alias);
        alias->variable = variable;
        alias->target =
            is_reference(type) ? place_of(walk, initialiser) : target_of(walk, initialiser);
        list_add(&walk->aliases, alias);
    }
}

static struct place place_of_variable(struct walk *walk, CXCursor variable)
{
    bool refers = is_reference(type_of(variable));
    struct place place = local;
    if (variable.kind == CXCursor_ParmDecl) {
        CXCursor function = walk->function->cursor;
        place.root = PARAMETER;
        while (!clang_equalCursors(clang_Cursor_getArgument(function, place.parameter), variable))
            if (++place.parameter >= clang_Cursor_getNumArguments(function)) {
                refuse(walk, "uses a parameter of another function");
                return local;
            }
    } else if (variable.kind != CXCursor_VarDecl) {
        refuse(walk, "uses %s, which is no variable", name_of(variable));
    } else if (clang_Cursor_hasVarDeclGlobalStorage(variable)) {
        if (is_constant(walk, variable))
            return constant;
        place = (struct place){.root = GLOBAL,
                               .global = identifier(variable),
                               .global_name = qualified_name(variable)};
    } else if (refers && alias_of(walk, variable)) {
        return *alias_of(walk, variable);
    }
    return refers ? stepped(walk, place, to_target) : place;
}

struct place object_of(struct walk *walk, CXCursor member)
{
    struct cursors base = operands(member);
    if (!base.count)
        return stepped(walk, (struct place){.root = THIS}, to_target);
    return is_address(type_of(base.at[0])) ? target_of(walk, base.at[0])
                                           : place_of(walk, base.at[0]);
}

static struct place place_of_member(struct walk *walk, CXCursor expression)
{
    CXCursor field = clang_getCursorReferenced(expression);
    struct place place = object_of(walk, expression);
    if (field.kind != CXCursor_FieldDecl)
        return place_of_variable(walk, field);
    if (place.root == CONSTANT && clang_CXXField_isMutable(field))
        refuse(walk, "reads the mutable member %s of a constant", name_of(field));
    CXCursor owner = clang_getCursorSemanticParent(field);
    struct step step = {.kind = FIELD, .field = name_of(field)};
    if (clang_Cursor_isAnonymousRecordDecl(clang_getTypeDeclaration(type_of(field))))
        return place;
    if (walk->function->unit->is_cxx && !clang_Cursor_isAnonymous(owner))
        step.owner = type_name(type_of(owner));
    mix(walk,
        text("%lld %d", clang_Cursor_getOffsetOfField(field), clang_getFieldDeclBitWidth(field)));
    place = stepped(walk, place, step);
    return is_reference(type_of(field)) ? stepped(walk, place, to_target) : place;
}

static bool is_real_array(CXCursor expression)
{
    return is_array(type_of(expression)) &&
           !(expression.kind == CXCursor_DeclRefExpr &&
             clang_getCursorReferenced(expression).kind == CXCursor_ParmDecl &&
             !is_reference(type_of(clang_getCursorReferenced(expression))));
}

/* Of a[i], i[a], p + i, i + p or p - i. */
static struct place place_at_index(struct walk *walk, CXCursor expression, int sign)
{
    struct cursors parts = operands(expression);
    size_t pointer = is_address(type_of(parts.at[0])) ? 0 : 1;
    long long index = index_of(walk, parts.at[1 - pointer], sign);
    return shifted(walk, target_of(walk, parts.at[pointer]), index);
}

bool is_place(CXCursor expression)
{
    if (expression.kind == CXCursor_DeclRefExpr || expression.kind == CXCursor_MemberRefExpr)
        return clang_getCursorReferenced(expression).kind != CXCursor_EnumConstantDecl;
    return expression.kind == CXCursor_ArraySubscriptExpr ||
           (expression.kind == CXCursor_UnaryOperator &&
            clang_getCursorUnaryOperatorKind(expression) == CXUnaryOperator_Deref);
}

struct place place_of(struct walk *walk, CXCursor expression)
{
    struct place place = temporary;
    CXCursor inner = bare(expression);
    if (!descend(walk, inner))
        return local;
    CXType type = type_of(inner);
    if (clang_isVolatileQualifiedType(type) || type.kind == CXType_Atomic)
        refuse(walk, "uses a volatile or atomic object");
    else if (inner.kind == CXCursor_StringLiteral)
        place = constant;
    else if (!is_place(inner))
        walk_value(walk, inner);
    else if (inner.kind == CXCursor_DeclRefExpr)
        place = place_of_variable(walk, clang_getCursorReferenced(inner));
    else if (inner.kind == CXCursor_MemberRefExpr)
        place = place_of_member(walk, inner);
    else if (inner.kind == CXCursor_ArraySubscriptExpr)
        place = place_at_index(walk, inner, 1);
    else
        place = target_of(walk, operands(inner).at[0]);
    walk->depth--;
    return place;
}

static bool keeps_its_type(CXCursor outer, CXCursor inner, bool may_be_base)
{
    if (!is_address(type_of(outer)) || !is_address(type_of(inner)))
        return false;
    CXType to = target_type(type_of(outer)), from = target_type(type_of(inner));
    return same_type(to, from) || (may_be_base && to.kind == CXType_Record && from.kind == to.kind);
}

struct place target_of(struct walk *walk, CXCursor pointer)
{
    struct place place = local;
    CXCursor inner = bare(pointer);
    if (!descend(walk, inner))
        return local;
    enum CXBinaryOperatorKind binary = clang_getCursorBinaryOperatorKind(inner);
    const struct place *alias = inner.kind == CXCursor_DeclRefExpr
                                    ? alias_of(walk, clang_getCursorReferenced(inner))
                                    : NULL;
    struct cursors parts = operands(inner);
    bool is_cast = inner.kind == CXCursor_CStyleCastExpr ||
                   inner.kind == CXCursor_CXXStaticCastExpr ||
                   inner.kind == CXCursor_CXXConstCastExpr;
    /* With no cast, C++ converts only to a base class, whose fields are known by their owner. */
    if (!keeps_its_type(pointer, inner, walk->function->unit->is_cxx) ||
        (is_cast && !keeps_its_type(inner, parts.at[parts.count - 1], false)))
        refuse(walk, "converts a pointer to another type");
    else if (is_cast)
        place = target_of(walk, parts.at[parts.count - 1]);
    else if (inner.kind == CXCursor_CXXThisExpr)
        place = stepped(walk, (struct place){.root = THIS}, to_target);
    else if (is_real_array(inner))
        place = stepped(walk, place_of(walk, inner), (struct step){.kind = ELEMENT});
    else if (alias && !is_reference(type_of(clang_getCursorReferenced(inner))))
        place = *alias;
    else if (is_place(inner))
        place = stepped(walk, place_of(walk, inner), to_target);
    else if (clang_getCursorUnaryOperatorKind(inner) == CXUnaryOperator_AddrOf)
        place = place_of(walk, parts.at[0]);
    else if (binary == CXBinaryOperator_Add || binary == CXBinaryOperator_Sub)
        place = place_at_index(walk, inner, binary == CXBinaryOperator_Add ? 1 : -1);
    else if (inner.kind == CXCursor_CallExpr && same(name_of(inner), "__errno_location"))
        refuse(walk, "uses errno");
    else if (inner.kind == CXCursor_CallExpr)
        refuse(walk, "takes a pointer from %s", name_of(inner));
    else
        refuse(walk, "follows a pointer whose target cannot be told");
    walk->depth--;
    return place;
}
