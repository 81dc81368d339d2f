/* The parsed files, and the functions and variables that they declare. */
#ifndef MEMO_WRAP_PROGRAM_H
#define MEMO_WRAP_PROGRAM_H

#include "impls/wrap/cursor.h"

/* A file that was given, or one of the project's that it includes. */
struct source {
    const char *path;     /* absolute, without links */
    const char *shown;    /* for messages */
    const char *relative; /* to the root; NULL if it lies outside, and so cannot be changed */
    const char *bytes;
    size_t size;
    bool is_given, needs_header;
    struct list edits;
};

/* Where something is written, or where the macro that wrote it is used. */
struct spot {
    struct source *source; /* NULL in a system header */
    unsigned offset, line, column;
};

/* A file that was given, under one set of flags. */
struct unit {
    const struct source *source;
    CXTranslationUnit tree;
    bool is_cxx;
    struct map first_declared; /* identifier -> struct declaration */
};

struct declaration {
    CXCursor cursor;
    size_t order;
};

struct function {
    CXCursor cursor;    /* the definition */
    CXCursor outermost; /* the declaration around it that stands at the top of its file */
    struct unit *unit;
    struct spot spot;
    size_t order;
    const char *name;
    /* The first that was read from the same text, which several files may include. */
    struct function *original;
    struct effects *effects;
    struct wrapper *wrapper;
};

struct program {
    struct list units, sources, functions;
    struct map declared, defined; /* plain name -> struct declaration */
    struct map taken_from_bases;  /* the plain names in the using-declarations of classes */
};

extern struct program program;

/* Stops with clang's first errors if the file does not compile. */
void program_parse(const char *path, const struct list *flags);
/* Decides which files can be changed. NULL is the deepest folder that holds those given. */
void program_set_root(const char *root);

struct spot spot_of(CXCursor cursor);
struct spot start_of(CXCursor cursor);
struct spot end_of(CXCursor cursor);
const char *spot_text(struct spot spot);
/* Whether the cursor's name stands in a file as it is, and comes from no macro. */
bool is_written_out(CXCursor cursor);
/* Whether its file is included inside a class or namespace, where memo.h cannot be. */
bool is_included_in_a_scope(CXCursor declaration);
const char *source_text(CXCursor cursor);

struct unit *unit_of(CXCursor cursor);
/* The same for all declarations of one function or variable, in any file. */
const char *identifier(CXCursor declaration);
/* A null cursor unless this file, or exactly one of the others, defines it. */
CXCursor definition_of(CXCursor declaration);
struct function *function_of(CXCursor declaration);

#endif
