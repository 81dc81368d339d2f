/* Turns a function's effects into the expressions that its wrapper can write, or refuses. */
#include "impls/wrap/wrapper.h"

#include <string.h>

#define MOST_VALUES 32 /* MEMO_RETURN's */
#define MOST_RESULT_BYTES 512

struct list wrappers;

/* An object, and how to write it. */
struct object {
    CXType type;
    const char *code;
    const char *pointer; /* p, if `code` is *p */
};

struct spelling {
    struct wrapper *wrapper;
    const struct place *place;
    struct list leaves;
    const char *holder; /* the last object that a pointer led to, or the global */
};

#define REFUSE(wrapper, ...)                                                                       \
    ((wrapper)->refusal = (wrapper)->refusal ? (wrapper)->refusal : text(__VA_ARGS__))

static const char *operand(struct object object)
{
    return object.pointer ? text("(%s)", object.code) : object.code;
}

static bool is_accessible(const struct wrapper *wrapper, CXCursor member)
{
    enum CX_CXXAccessSpecifier access = clang_getCXXAccessSpecifier(member);
    return (access != CX_CXXPrivate && access != CX_CXXProtected) ||
           same(qualified_name(clang_getCursorSemanticParent(member)),
                qualified_name(clang_getCursorSemanticParent(wrapper->function->cursor))) ||
           (access == CX_CXXProtected && has_this(wrapper->function->cursor) &&
            member.kind == CXCursor_FieldDecl);
}

/* Looks in anonymous members and in public bases too. */
static CXCursor find_field(CXType record, const struct step *step)
{
    CXCursor declaration = clang_getTypeDeclaration(record), found = clang_getNullCursor();
    struct cursors members = fields(record);
    bool is_owner = !step->owner || same(step->owner, type_name(type_of(declaration)));
    for (size_t i = 0; i < members.count && clang_Cursor_isNull(found); i++) {
        CXType type = type_of(members.at[i]);
        if (clang_Cursor_isAnonymousRecordDecl(clang_getTypeDeclaration(type)))
            found = find_field(type, step);
        else if (is_owner && same(name_of(members.at[i]), step->field))
            found = members.at[i];
    }
    members = children(declaration);
    for (size_t i = 0; i < members.count && clang_Cursor_isNull(found); i++)
        if (members.at[i].kind == CXCursor_CXXBaseSpecifier &&
            clang_getCXXAccessSpecifier(members.at[i]) == CX_CXXPublic)
            found = find_field(type_of(members.at[i]), step);
    return found;
}

static struct object member_of(struct object object, CXCursor field, const char *name)
{
    if (clang_Cursor_isAnonymousRecordDecl(clang_getTypeDeclaration(type_of(field))))
        return (struct object){type_of(field), object.code, object.pointer};
    return (struct object){type_of(field),
                           object.pointer ? text("%s->%s", object.pointer, name)
                                          : text("%s.%s", object.code, name),
                           NULL};
}

static struct object element_of(struct object array, long long index)
{
    return (struct object){target_type(array.type), text("%s[%lld]", operand(array), index), NULL};
}

static void follow(struct spelling *spelling, struct object object, size_t next);

static void follow_elements(struct spelling *spelling, struct object array, long long index,
                            size_t next)
{
    long long count = clang_getArraySize(array.type);
    if (index != ANY_INDEX && index >= 0 && index < count)
        follow(spelling, element_of(array, index), next);
    else if (index != ANY_INDEX || count < 2 || count > MOST_VALUES)
        REFUSE(spelling->wrapper,
               "uses the array %s, which is not constant and too large for a key", array.code);
    for (long long i = 0; index == ANY_INDEX && i < count && !spelling->wrapper->refusal; i++)
        follow(spelling, element_of(array, i), next);
}

static void follow_whole(struct spelling *spelling, struct object object, size_t next)
{
    struct cursors members = fields(object.type);
    if (is_number(object.type) && spelling->leaves.count <= MOST_VALUES)
        list_add(&spelling->leaves, object.code);
    else if (is_number(object.type))
        REFUSE(spelling->wrapper, "uses more than %d values", MOST_VALUES);
    else if (is_array(object.type))
        follow_elements(spelling, object, ANY_INDEX, next);
    else if (clang_getTypeDeclaration(object.type).kind == CXCursor_UnionDecl || !members.count ||
             !is_plain_data(object.type)) /* the part that is copied may be a base class */
        REFUSE(spelling->wrapper, "copies %s, which is more than numbers", object.code);
    for (size_t i = 0; i < members.count; i++) {
        if (!is_accessible(spelling->wrapper, members.at[i]))
            REFUSE(spelling->wrapper, "copies %s, which has private members", object.code);
        if (*name_of(members.at[i]) || !clang_Cursor_isBitField(members.at[i]))
            follow(spelling, member_of(object, members.at[i], name_of(members.at[i])), next);
    }
}

static void follow_field(struct spelling *spelling, struct object object, size_t next)
{
    const struct step *step = &spelling->place->steps[next];
    CXCursor field = find_field(object.type, step);
    if (clang_Cursor_isNull(field) || !is_accessible(spelling->wrapper, field)) {
        REFUSE(spelling->wrapper,
               "uses the member %s of %s, which cannot be named where it is defined", step->field,
               object.code);
        return;
    }
    bool is_inherited =
        step->owner && !same(step->owner, type_name(clang_getUnqualifiedType(object.type)));
    const char *name = is_inherited ? text("%s::%s", step->owner, step->field) : step->field;
    if (is_inherited && clang_getCXXAccessSpecifier(field) == CX_CXXProtected &&
        !same(object.pointer, "this"))
        REFUSE(spelling->wrapper, "uses the protected member %s", name);
    if (strchr(name, ',')) /* it would part the arguments of a macro */
        REFUSE(spelling->wrapper, "uses %s, whose class has several template arguments", name);
    follow(spelling, member_of(object, field, name), next + 1);
}

static void follow(struct spelling *spelling, struct object object, size_t next)
{
    const struct step *step = &spelling->place->steps[next];
    if (spelling->wrapper->refusal)
        return;
    if (next == spelling->place->length) {
        follow_whole(spelling, object, next);
    } else if (step->kind == FIELD) {
        follow_field(spelling, object, next);
    } else if (step->kind == ELEMENT) {
        follow_elements(spelling, object, step->index, next + 1);
    } else if (step->index == ANY_INDEX) {
        REFUSE(spelling->wrapper, "uses memory at %s whose extent is not known", object.code);
    } else {
        CXType type = same(object.code, "this") ? object.type : target_type(object.type);
        struct object target = {type, text("*%s", object.code), operand(object)};
        if (is_reference(object.type) && !step->index)
            target = (struct object){type, object.code, NULL};
        else if (is_reference(object.type))
            target = (struct object){type, text("(&%s)[%lld]", object.code, step->index), NULL};
        else if (step->index)
            target = element_of(object, step->index);
        spelling->holder = target.code;
        follow(spelling, target, next + 1);
    }
}

/* A method sees all of its class, even what is declared below it. */
static bool is_in_sight(const struct function *function, const struct declaration *variable)
{
    CXCursor scope = clang_getCursorSemanticParent(variable->cursor);
    return variable->order < function->order ||
           (is_class(scope) && begins(function->name, text("%s::", qualified_name(scope))));
}

static struct spelling spell(struct wrapper *wrapper, const struct place *place)
{
    struct function *function = wrapper->function;
    struct spelling spelling = {.wrapper = wrapper, .place = place};
    struct object root = {type_of(clang_getCursorSemanticParent(function->cursor)), "this", NULL};
    if (place->root == PARAMETER) {
        root.type = type_of(clang_Cursor_getArgument(function->cursor, place->parameter));
        root.code = wrapper->parameters.items[place->parameter];
    } else if (place->root == GLOBAL) {
        const struct declaration *seen = map_get(&function->unit->first_declared, place->global);
        if (!seen || !is_in_sight(function, seen) || !is_accessible(wrapper, seen->cursor)) {
            REFUSE(wrapper, "reads %s, which cannot be named where it is defined",
                   place->global_name);
            return spelling;
        }
        root.type = type_of(seen->cursor);
        root.code = text("%s%s", function->unit->is_cxx ? "::" : "", place->global_name);
        spelling.holder = root.code;
    }
    follow(&spelling, root, 0);
    return spelling;
}

static bool is_always(const struct effects *effects, enum use use, const struct place *place)
{
    for (size_t i = 0; i < effects->facts.count; i++) {
        const struct fact *fact = effects->facts.items[i];
        if (fact->use == use && same_place(&fact->place, place))
            return effects->always >> i & 1;
    }
    return false;
}

/* The wrapper reads the key first, so it may follow only what the function would anyway. */
static void check_reach(struct wrapper *wrapper, struct place place, const char *code)
{
    const struct function *function = wrapper->function;
    for (; place.length; place.length--) {
        const struct step *last = &place.steps[place.length - 1];
        bool is_bound =
            place.length == 1 && !last->index &&
            (place.root == THIS ||
             (place.root == PARAMETER &&
              is_reference(type_of(clang_Cursor_getArgument(function->cursor, place.parameter)))));
        if (last->kind == TARGET && !is_bound && !is_always(function->effects, REACHES, &place))
            REFUSE(wrapper, "reads %s only at times, so the pointer may not be valid", code);
    }
}

static void add_outputs(struct wrapper *wrapper, const struct place *place,
                        const struct spelling *spelling)
{
    CXCursor function = wrapper->function->cursor;
    const char *code = spelling->leaves.items[0];
    struct place rest = *place;
    rest.steps[0].kind = FIELD;
    if (place->root != PARAMETER || place->steps[0].kind != TARGET || place->steps[0].index ||
        is_behind_pointer(&rest) || is_method(function) ||
        !is_plain_data(target_type(type_of(clang_Cursor_getArgument(function, place->parameter)))))
        REFUSE(wrapper, "writes to %s", code);
    else if (!is_always(wrapper->function->effects, WRITES, place))
        REFUSE(wrapper, "writes to %s only at times", code);
    if (wrapper->refusal)
        return;
    const char *name = wrapper->parameters.items[place->parameter];
    EACH (char, leaf, spelling->leaves) {
        const char *after = strstr(leaf, name) + strlen(name);
        after += *after == ')';
        struct output *output = zeroed(sizeof *output);
        *output = (struct output){place->parameter, leaf,
                                  begins(after, "->") ? text("%s.%s", name, after + 2)
                                                      : text("%s%s", name, after)};
        list_add(&wrapper->outputs, output);
    }
}

static void add_overlaps(struct wrapper *wrapper, const struct list *written,
                         const struct list *read)
{
    for (size_t i = 0; i < written->count; i++) {
        const char *output = written->items[i];
        if (list_has_text(read, output))
            REFUSE(wrapper, "updates %s in place", output);
        for (size_t j = 0; j < i + read->count; j++)
            list_add(&wrapper->overlaps,
                     text("MEMO_OVERLAP(%s, %s)", output,
                          (const char *)(j < i ? written->items[j] : read->items[j - i])));
    }
}

static void add_once(struct list *list, const char *string)
{
    if (string && !list_has_text(list, string))
        list_add(list, string);
}

static void find_key(struct wrapper *wrapper)
{
    struct list written = {0}, read = {0};
    wrapper->is_keyed_by_arguments = true;
    EACH (struct fact, fact, wrapper->function->effects->facts) {
        if (fact->use == REACHES)
            continue;
        struct spelling spelling = spell(wrapper, &fact->place);
        if (wrapper->refusal)
            return;
        wrapper->is_keyed_by_arguments &= fact->place.root == PARAMETER && !fact->place.length;
        add_once(fact->use == WRITES ? &written : &read, spelling.holder);
        if (fact->use == WRITES) {
            add_outputs(wrapper, &fact->place, &spelling);
            continue;
        }
        check_reach(wrapper, fact->place, spelling.leaves.items[0]);
        EACH (char, leaf, spelling.leaves)
            add_once(&wrapper->key, leaf);
    }
    add_overlaps(wrapper, &written, &read);
    if (wrapper->key.count > MOST_VALUES)
        REFUSE(wrapper, "uses more than %d values", MOST_VALUES);
    if (!wrapper->key.count)
        REFUSE(wrapper, "has no input");
}

/* A parameter must not hide the function, the type of its result, or a global of the key. */
static void name_parameters(struct wrapper *wrapper)
{
    const struct function *function = wrapper->function;
    CXType result = clang_getUnqualifiedType(clang_getCursorResultType(function->cursor));
    for (int i = 0; i < clang_Cursor_getNumArguments(function->cursor); i++) {
        CXCursor parameter = clang_Cursor_getArgument(function->cursor, i);
        const char *name = name_of(parameter);
        bool is_unfit = !*name || same(name, name_of(function->cursor)) || begins(name, "memo_") ||
                        same(name, type_name(result));
        EACH (struct fact, fact, function->effects->facts)
            is_unfit |= same(fact->place.global_name, name);
        list_add(&wrapper->parameters, is_unfit ? text("argument_%d", i + 1) : name);
        CXType type = type_of(parameter), passed = clang_getArgType(type_of(function->cursor), i);
        if (is_number(type) && type.kind != passed.kind)
            REFUSE(wrapper, "is defined without a prototype");
        if ((type.kind == CXType_Record && !clang_isPODType(type)) ||
            type.kind == CXType_RValueReference || strstr(type_name(type), "(unnamed"))
            REFUSE(wrapper, "takes %s, which cannot be passed on as it is", name);
    }
}

CXCursor declaration_in(const struct unit *unit, const struct function *function)
{
    const char *key = identifier(function->cursor);
    if (unit != function->unit && clang_getCursorLinkage(function->cursor) != CXLinkage_External)
        return clang_getNullCursor();
    const struct declaration *first = map_get(&unit->first_declared, key);
    return first && is_written_out(first->cursor) && spot_of(first->cursor).source->relative
               ? first->cursor
               : clang_getNullCursor();
}

static void check_definition(struct wrapper *wrapper)
{
    const struct function *function = wrapper->function;
    CXCursor cursor = function->cursor;
    CXType result = clang_getResultType(type_of(cursor));
    struct spot end = end_of(cursor);
    if (result.kind != CXType_Void &&
        (!is_plain_data(result) || clang_Type_getSizeOf(result) > MOST_RESULT_BYTES))
        REFUSE(wrapper, "returns more than %d bytes, or more than numbers", MOST_RESULT_BYTES);
    if (result.kind == CXType_Void && !wrapper->outputs.count)
        REFUSE(wrapper, "has no result");
    if (same(function->name, "main"))
        REFUSE(wrapper, "is the program itself");
    if (function->unit->is_cxx && strpbrk(name_of(cursor), " ()[]<>=+-*/%^&|~!,"))
        REFUSE(wrapper, "is an operator");
    if (is_included_in_a_scope(cursor))
        REFUSE(wrapper, "is in a file that is included inside a class or namespace");
    if (is_in_template(cursor))
        REFUSE(wrapper, "belongs to a template");
    if (clang_Type_getCXXRefQualifier(type_of(cursor)) != CXRefQualifier_None ||
        clang_Cursor_getNumTemplateArguments(cursor) > 0)
        REFUSE(wrapper, "has a form of declaration that is not handled");
    if (!is_written_out(cursor) || end.source != function->spot.source ||
        end.source->bytes[end.offset - 1] != '}')
        REFUSE(wrapper, "is defined by a macro");
    if (!function->spot.source->relative)
        REFUSE(wrapper, "is defined outside the root folder; see --root");
    if (function->unit->is_cxx && clang_Cursor_isNull(declaration_in(function->unit, function)))
        REFUSE(wrapper, "is declared by a macro, or outside the root folder; see --root");
    if (!function->unit->is_cxx && clang_Cursor_isFunctionInlined(cursor) &&
        clang_getCursorLinkage(cursor) == CXLinkage_External)
        REFUSE(wrapper, "is inline and not static");
}

static struct wrapper *wrapper_for(struct function *function)
{
    struct wrapper *wrapper = zeroed(sizeof *wrapper);
    *wrapper = (struct wrapper){.function = function,
                                .label = function->name,
                                .mangled = name_of(function->cursor),
                                .refusal = function->effects->refusal};
    if (wrapper->refusal)
        return wrapper;
    if (function->unit->is_cxx)
        wrapper->mangled = taken(clang_Cursor_getMangling(function->cursor));
    name_parameters(wrapper);
    find_key(wrapper);
    check_definition(wrapper);
    return wrapper;
}

void wrappers_find(void)
{
    EACH (struct function, function, program.functions) {
        struct wrapper *own = wrapper_for(function);
        struct function *original = function->original;
        function->wrapper = original == function ? own : original->wrapper;
        if (original == function)
            list_add(&wrappers, own);
        else if (own->refusal || !same(own->label, original->name) ||
                 original->unit->is_cxx != function->unit->is_cxx ||
                 !same(list_join(&own->key, ","), list_join(&original->wrapper->key, ",")) ||
                 identity_of(function) != identity_of(original))
            REFUSE(original->wrapper, "means different things wherever its file is compiled");
    }
}

struct wrapper *wrapper_for_libm(const struct libm *libm)
{
    static struct map made;
    struct wrapper *wrapper = map_get(&made, libm->name);
    if (!wrapper) {
        wrapper = zeroed(sizeof *wrapper);
        *wrapper = (struct wrapper){.libm = libm, .label = libm->name, .mangled = libm->name};
        map_set(&made, libm->name, wrapper);
        list_add(&wrappers, wrapper);
    }
    return wrapper;
}
