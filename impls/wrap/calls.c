/* A call does to its arguments what the function does to its parameters. */
#include "impls/wrap/library.h"
#include "impls/wrap/walk.h"

#define RECURSION_CYCLES 200
#define HIT_CYCLES 12

struct call {
    CXCursor cursor, callee;
    int first, count; /* a member operator has its object as argument 0 */
};

static CXCursor argument(const struct call *call, int index)
{
    CXCursor given = clang_Cursor_getArgument(call->cursor, call->first + index);
    return is_defaulted(given) ? default_argument(clang_Cursor_getArgument(call->callee, index))
                               : given;
}

static bool is_trivial(CXCursor member)
{
    return clang_CXXMethod_isDefaulted(member) &&
           is_plain_data(type_of(clang_getCursorSemanticParent(member)));
}

static void walk_library_call(struct walk *walk, const struct call *call, double cycles)
{
    const struct libm *libm = libm_declared(call->callee);
    for (int i = 0; i < call->count; i++) {
        CXCursor given = argument(call, i);
        if (bare(given).kind == CXCursor_StringLiteral) /* nan("") */
            continue;
        if (is_address(type_of(given)) && !clang_isConstQualifiedType(target_type(type_of(given))))
            note(walk, WRITES, target_of(walk, given), true);
        else if (is_number(type_of(given)))
            walk_value(walk, given);
        else
            refuse(walk, "gives %s more than numbers", name_of(call->callee));
    }
    double folded;
    if (!number_value(call->cursor, &folded)) {
        spend(walk, cycles);
        if (libm && !libm->is_on_request)
            walk->flow.cycles.beyond_libm -= cycles - HIT_CYCLES;
    }
    walk->effects->may_set_errno |= cycles > 2 && !(libm && libm_leaves_errno(libm));
    if (libm)
        list_add(&walk->effects->libm_callees, libm);
}

/* The object that a parameter points to, refers to, or is a copy of. */
static struct place bind(struct walk *walk, CXCursor parameter, CXCursor given)
{
    CXType type = type_of(parameter);
    if (is_address(type))
        return target_of(walk, given);
    if (is_reference(type))
        return place_of(walk, given);
    walk_value(walk, given);
    return (struct place){.root = LOCAL};
}

static struct place in_caller(struct walk *walk, struct place bound, const struct place *place)
{
    bool is_indirect = place->length && place->steps[0].kind == TARGET;
    if (is_indirect)
        bound = shifted(walk, bound, place->steps[0].index);
    for (size_t i = is_indirect; i < place->length; i++)
        bound = stepped(walk, bound, place->steps[i]);
    return bound;
}

static void inherit(struct walk *walk, const struct effects *effects, const struct place *bound,
                    struct place object)
{
    /* Reads come first: one that is noted after a write would pass for a read of that result. */
    for (enum use use = READS; use <= REACHES; use++) {
        for (size_t i = 0; i < effects->facts.count; i++) {
            const struct fact *fact = effects->facts.items[i];
            struct place place = fact->place;
            if (fact->use != use)
                continue;
            if (place.root != GLOBAL)
                place = in_caller(walk, place.root == THIS ? object : bound[place.parameter],
                                  &fact->place);
            note(walk, use, place, effects->always >> i & 1);
        }
    }
    walk->effects->may_set_errno |= effects->may_set_errno;
    if (effects->is_open) {
        spend(walk, RECURSION_CYCLES);
        return;
    }
    walk->flow.cycles.least += effects->cycles.least;
    walk->flow.cycles.most += effects->cycles.most;
    walk->flow.cycles.beyond_libm += effects->cycles.beyond_libm;
}

static void walk_known_call(struct walk *walk, const struct call *call, struct function *callee)
{
    const struct effects *effects = effects_of(callee);
    if (effects->refusal) {
        refuse(walk, "calls %s, which cannot be memoized", callee->name);
        return;
    }
    if (call->count != clang_Cursor_getNumArguments(callee->cursor) ||
        (call->count && type_of(call->callee).kind != CXType_FunctionProto)) {
        refuse(walk, "calls %s without a prototype", callee->name);
        return;
    }
    struct place object = {.root = LOCAL}, *bound = zeroed(call->count * sizeof *bound);
    CXCursor member = bare(operands(call->cursor).at[0]);
    if (call->first)
        object = place_of(walk, clang_Cursor_getArgument(call->cursor, 0));
    else if (member.kind == CXCursor_MemberRefExpr)
        object = object_of(walk, member);
    else if (member.kind != CXCursor_DeclRefExpr && !begins(name_of(call->callee), "operator"))
        refuse(walk, "calls through a pointer");
    if (object.root == CONSTANT &&
        !is_plain_data(type_of(clang_getCursorSemanticParent(call->callee))))
        refuse(walk, "calls a method of a constant that is more than numbers");
    for (int i = 0; i < call->count; i++)
        bound[i] = bind(walk, clang_Cursor_getArgument(callee->cursor, i), argument(call, i));
    inherit(walk, effects, bound, object);
    list_add(&walk->effects->callees, callee);
}

void walk_call(struct walk *walk, CXCursor cursor)
{
    struct call call = {cursor, clang_getCursorReferenced(cursor), 0,
                        clang_Cursor_getNumArguments(cursor)};
    if (!is_function(call.callee)) {
        refuse(walk, "calls through a pointer");
        return;
    }
    call.first = has_this(call.callee) && call.count > clang_Cursor_getNumArguments(call.callee);
    call.count -= call.first;
    const char *name = name_of(call.callee);
    struct function *callee = function_of(call.callee);
    double cycles = callee && callee->spot.source ? 0 : library_cycles(call.callee);
    if (call.callee.kind != CXCursor_FunctionDecl && is_trivial(call.callee) &&
        (call.callee.kind == CXCursor_Constructor || same(name, "operator="))) {
        for (int i = 0; i < call.count; i++)
            walk_value(walk, argument(&call, i));
        if (call.first)
            walk_change(walk, clang_Cursor_getArgument(cursor, 0), false);
        else if (call.callee.kind != CXCursor_Constructor)
            refuse(walk, "calls operator= by name");
    } else if (cycles > 0) {
        walk_library_call(walk, &call, cycles);
    } else if (!callee && (same(name, "__assert_fail") || same(name, "abort"))) {
        /* Such a call is never stored, but what follows it is not sure to be read. */
        walk->at_exit = either(walk->at_exit, walk->flow);
        walk->flow.is_reached = false;
    } else if (clang_CXXMethod_isVirtual(call.callee)) {
        refuse(walk, "calls the virtual method %s", name);
    } else if (!callee) {
        refuse(walk, "calls %s, which is not known to be pure", qualified_name(call.callee));
    } else {
        walk_known_call(walk, &call, callee);
    }
}
