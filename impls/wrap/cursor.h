/* Questions about libclang's cursors and types. */
#ifndef MEMO_WRAP_CURSOR_H
#define MEMO_WRAP_CURSOR_H

#include "impls/wrap/text.h"

#include <clang-c/Index.h>

/* Deeper syntax trees are neither analysed nor rewritten. */
#define MOST_DEPTH 400

struct cursors {
    CXCursor *at;
    size_t count;
};

const char *taken(CXString string);
const char *name_of(CXCursor cursor);
/* With its classes and named namespaces: "geo::Disk::area". */
const char *qualified_name(CXCursor declaration);
/* A declaration as clang prints it, with macros expanded; its body only if `whole`. */
const char *printed(CXCursor declaration, bool whole);

struct cursors children(CXCursor cursor);
/* The children that are expressions. */
struct cursors operands(CXCursor cursor);
/* Without parentheses and implicit conversions. */
CXCursor bare(CXCursor expression);
bool integer_value(CXCursor expression, long long *value);
bool number_value(CXCursor expression, double *value);
/* A null cursor if the parameter has none. */
CXCursor default_argument(CXCursor parameter);
/* Whether the call leaves this argument to its default. */
bool is_defaulted(CXCursor argument);

bool is_function(CXCursor cursor);
bool is_class(CXCursor cursor);
bool is_method(CXCursor function);
bool has_this(CXCursor function);
bool is_constexpr(CXCursor declaration);
/* In a class template, or in a specialization of one. */
bool is_in_template(CXCursor member);
/* The `extern "C"` with no braces that begins this declaration; or a null cursor. */
CXCursor linkage_prefix(CXCursor declaration);
bool is_in_system_header(CXCursor cursor);
/* An assignment of any kind, an increment or a decrement. */
bool is_change(CXCursor expression);

CXType type_of(CXCursor cursor); /* canonical */
const char *type_name(CXType type);
bool same_type(CXType one, CXType other); /* but for const and volatile */
bool is_number(CXType type);
bool is_floating(CXType type); /* float or double */
bool is_array(CXType type);
bool is_reference(CXType type);
/* An array counts: libclang shows a parameter that was declared as one with that type. */
bool is_address(CXType type);
CXType target_type(CXType address);
struct cursors fields(CXType record);
/* Numbers, or arrays and plain structs of them. */
bool is_plain_data(CXType type);

#endif
