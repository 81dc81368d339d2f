#include "impls/wrap/program.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct program program;

static struct map sources_by_name, functions_by_cursor, functions_by_spot;
static struct map definitions; /* identifier -> list of struct declaration */

static const char *shown_path(const char *path)
{
    const char *here = text("%s/", getcwd(NULL, 0));
    return begins(path, here) ? path + strlen(here) : path;
}

static struct source *source_named(const char *name)
{
    struct source *source = map_get(&sources_by_name, name);
    const char *path = source ? NULL : realpath(name, NULL);
    if (!path)
        return source;
    source = map_get(&sources_by_name, path);
    if (!source) {
        source = zeroed(sizeof *source);
        source->path = path;
        source->shown = shown_path(path);
        source->bytes = read_file(path, MOST_FILE_BYTES, &source->size);
        map_set(&sources_by_name, path, source);
        list_add(&program.sources, source);
    }
    map_set(&sources_by_name, name, source);
    return source;
}

static struct source *source_of(CXFile file)
{
    const char *name = taken(clang_File_tryGetRealPathName(file));
    return source_named(*name ? name : taken(clang_getFileName(file)));
}

static struct spot spot_at(CXSourceLocation location)
{
    struct spot spot = {0};
    CXFile file;
    clang_getExpansionLocation(location, &file, &spot.line, &spot.column, &spot.offset);
    if (file && !clang_Location_isInSystemHeader(location))
        spot.source = source_of(file);
    return spot;
}

struct spot spot_of(CXCursor cursor)
{
    return spot_at(clang_getCursorLocation(cursor));
}

struct spot start_of(CXCursor cursor)
{
    return spot_at(clang_getRangeStart(clang_getCursorExtent(cursor)));
}

struct spot end_of(CXCursor cursor)
{
    return spot_at(clang_getRangeEnd(clang_getCursorExtent(cursor)));
}

const char *spot_text(struct spot spot)
{
    return spot.source ? text("%s:%u", spot.source->shown, spot.line) : "a system header";
}

bool is_written_out(CXCursor cursor)
{
    struct spot spot = spot_of(cursor);
    CXFile file;
    unsigned offset;
    clang_getSpellingLocation(clang_getCursorLocation(cursor), &file, NULL, NULL, &offset);
    return spot.source && file && offset == spot.offset && offset < spot.source->size &&
           begins(spot.source->bytes + offset, name_of(cursor)) && source_of(file) == spot.source;
}

bool is_included_in_a_scope(CXCursor declaration)
{
    for (CXCursor scope = clang_getCursorLexicalParent(declaration);
         clang_isDeclaration(scope.kind); scope = clang_getCursorLexicalParent(scope))
        if (scope.kind != CXCursor_LinkageSpec &&
            spot_of(scope).source != spot_of(declaration).source)
            return true;
    return false;
}

const char *source_text(CXCursor cursor)
{
    struct spot start = start_of(cursor), end = end_of(cursor);
    if (!start.source || start.source != end.source || end.offset < start.offset)
        return "";
    return text("%.*s", (int)(end.offset - start.offset), start.source->bytes + start.offset);
}

struct unit *unit_of(CXCursor cursor)
{
    EACH (struct unit, unit, program.units)
        if (unit->tree == clang_Cursor_getTranslationUnit(cursor))
            return unit;
    stop("libclang gave a cursor of no file");
}

const char *identifier(CXCursor declaration)
{
    const char *usr = taken(clang_getCursorUSR(declaration));
    return clang_getCursorLinkage(declaration) == CXLinkage_External
               ? usr
               : text("%s in %p", usr, (void *)clang_Cursor_getTranslationUnit(declaration));
}

CXCursor definition_of(CXCursor declaration)
{
    CXCursor own = clang_getCursorDefinition(declaration);
    if (!clang_Cursor_isNull(own))
        return own;
    const struct list *found = map_get(&definitions, identifier(declaration));
    return found && found->count == 1 ? ((struct declaration *)found->items[0])->cursor : own;
}

struct function *function_of(CXCursor declaration)
{
    CXCursor definition = definition_of(declaration);
    if (!is_function(definition) && definition.kind != CXCursor_FunctionTemplate)
        return NULL;
    const char *key =
        text("%p %s", (void *)clang_Cursor_getTranslationUnit(definition), identifier(definition));
    struct function *function = map_get(&functions_by_cursor, key);
    if (!function) {
        function = zeroed(sizeof *function);
        *function = (struct function){.cursor = definition,
                                      .unit = unit_of(definition),
                                      .spot = spot_of(definition),
                                      .name = qualified_name(definition),
                                      .original = function};
        map_set(&functions_by_cursor, key, function);
    }
    return function;
}

static void note_function(struct declaration *declaration, CXCursor outermost)
{
    struct function *function = function_of(declaration->cursor);
    if (!function || function->order || !function->spot.source ||
        same(basename(function->spot.source->path), "memo.h"))
        return;
    function->order = declaration->order;
    function->outermost = outermost;
    const char *key = text("%s %u %s", function->spot.source->path, function->spot.offset,
                           is_written_out(function->cursor) ? "" : function->name);
    if (map_get(&functions_by_spot, key))
        function->original = map_get(&functions_by_spot, key);
    else
        map_set(&functions_by_spot, key, function);
    list_add(&program.functions, function);
}

static void note_declaration(struct unit *unit, CXCursor cursor, CXCursor outermost)
{
    static size_t order;
    struct declaration *declaration = zeroed(sizeof *declaration);
    *declaration = (struct declaration){cursor, ++order};
    const char *key = identifier(cursor);
    if (!map_get(&unit->first_declared, key))
        map_set(&unit->first_declared, key, declaration);
    map_set(&program.declared, name_of(cursor), declaration);
    if (!clang_isCursorDefinition(cursor))
        return;
    map_set(&program.defined, name_of(cursor), declaration);
    if (!map_get(&definitions, key))
        map_set(&definitions, key, zeroed(sizeof(struct list)));
    list_add(map_get(&definitions, key), declaration);
    if (cursor.kind != CXCursor_VarDecl)
        note_function(declaration, outermost);
}

static void note_scope(struct unit *unit, CXCursor scope, CXCursor around)
{
    struct cursors members = children(scope);
    for (size_t i = 0; i < members.count; i++) {
        CXCursor member = members.at[i];
        if (!clang_isDeclaration(member.kind) || is_in_system_header(member))
            continue;
        CXCursor outermost = spot_of(around).source == spot_of(member).source ? around : member;
        if (is_function(member) || member.kind == CXCursor_VarDecl ||
            member.kind == CXCursor_FunctionTemplate)
            note_declaration(unit, member, outermost);
        else if (is_class(member) || member.kind == CXCursor_Namespace ||
                 member.kind == CXCursor_LinkageSpec || member.kind == CXCursor_ClassTemplate)
            note_scope(unit, member, outermost);
        else if (member.kind == CXCursor_UsingDeclaration && scope.kind != CXCursor_Namespace &&
                 clang_isDeclaration(scope.kind))
            map_set(&program.taken_from_bases, name_of(member), unit);
    }
}

static void note_inclusion(CXFile file, CXSourceLocation *stack, unsigned depth, CXClientData tree)
{
    (void)stack;
    (void)depth;
    spot_at(clang_getLocationForOffset(tree, file, 0));
}

static void stop_at_errors(CXTranslationUnit tree, const char *path)
{
    unsigned errors = 0;
    for (unsigned i = 0; i < clang_getNumDiagnostics(tree) && errors < 5; i++) {
        CXDiagnostic diagnostic = clang_getDiagnostic(tree, i);
        if (clang_getDiagnosticSeverity(diagnostic) >= CXDiagnostic_Error) {
            errors++;
            fprintf(stderr, "%s\n",
                    taken(clang_formatDiagnostic(diagnostic, CXDiagnostic_DisplaySourceLocation)));
        }
        clang_disposeDiagnostic(diagnostic);
    }
    if (errors)
        stop("%s does not compile, so nothing was written. Give its flags after --, or the folder "
             "of compile_commands.json with -p",
             path);
}

static bool is_cxx(const char *path, const struct list *flags)
{
    const char *suffix = strrchr(path, '.');
    return list_has_text(flags, "c++") || list_has_text(flags, "-xc++") ||
           list_has_text(flags, "--driver-mode=g++") ||
           (suffix && strstr(".cc .cpp .cxx .c++ .C .hpp .hh ", text("%s ", suffix)));
}

/* All that the project's own files declare in it, with macros expanded. */
static uint64_t meaning_of(CXTranslationUnit tree)
{
    uint64_t hash = 0;
    struct cursors all = children(clang_getTranslationUnitCursor(tree));
    for (size_t i = 0; i < all.count; i++)
        if (clang_isDeclaration(all.at[i].kind) && !is_in_system_header(all.at[i]))
            hash = hash_text(hash, printed(all.at[i], true));
    return hash;
}

/* As when a static and a shared library are built from one file. */
static bool adds_nothing(const struct unit *unit)
{
    EACH (struct unit, earlier, program.units)
        if (earlier->source == unit->source && meaning_of(earlier->tree) == meaning_of(unit->tree))
            return true;
    return false;
}

void program_parse(const char *path, const struct list *flags)
{
    struct source *source = source_named(path);
    if (!source)
        stop("cannot read %s: %s", path, strerror(errno));
    source->is_given = true;
    struct unit *unit = zeroed(sizeof *unit);
    unit->source = source;
    unit->is_cxx = is_cxx(path, flags);
    if (clang_parseTranslationUnit2(clang_createIndex(0, 0), source->path,
                                    (const char *const *)flags->items, (int)flags->count, NULL, 0,
                                    CXTranslationUnit_None, &unit->tree) != CXError_Success)
        stop("clang cannot read %s as C or C++ with the flags: %s", path, list_join(flags, " "));
    stop_at_errors(unit->tree, path);
    if (adds_nothing(unit)) {
        clang_disposeTranslationUnit(unit->tree);
        return;
    }
    list_add(&program.units, unit);
    clang_getInclusions(unit->tree, note_inclusion, unit->tree);
    note_scope(unit, clang_getTranslationUnitCursor(unit->tree), clang_getNullCursor());
}

static const char *common_folder(void)
{
    char *folder = NULL;
    EACH (struct source, source, program.sources) {
        if (!source->is_given)
            continue;
        if (!folder)
            folder = text("%s", source->path);
        while (*folder && !begins(source->path, text("%s/", folder)))
            *strrchr(folder, '/') = '\0';
    }
    return folder;
}

void program_set_root(const char *root)
{
    const char *folder = root ? realpath(root, NULL) : common_folder();
    if (!folder)
        stop("--root %s: %s", root, strerror(errno));
    const char *prefix = same(folder, "/") ? folder : text("%s/", folder);
    EACH (struct source, source, program.sources) {
        if (begins(source->path, prefix) && !same(basename(source->path), "memo.h"))
            source->relative = source->path + strlen(prefix);
        else if (source->is_given)
            stop("%s lies outside the root, %s", source->shown, folder);
    }
}
