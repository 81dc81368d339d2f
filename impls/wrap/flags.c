#include "impls/wrap/flags.h"

#include "impls/wrap/cursor.h"
#include "impls/wrap/options.h"

#include <clang-c/CXCompilationDatabase.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DATABASE "compile_commands.json"

static CXCompilationDatabase open_database(const char *folder)
{
    static struct map opened;
    if (map_get(&opened, folder))
        return map_get(&opened, folder);
    size_t size;
    const char *path = text("%s/" DATABASE, folder);
    free(read_file(path, MOST_FILE_BYTES, &size));
    CXCompilationDatabase_Error error;
    CXCompilationDatabase database = clang_CompilationDatabase_fromDirectory(folder, &error);
    if (error != CXCompilationDatabase_NoError)
        stop("%s is no compilation database", path);
    map_set(&opened, folder, database);
    return database;
}

/* The one that -p names; or, where no flags are given, the nearest above the file. */
static CXCompilationDatabase database_for(const char *path)
{
    if (options.database) {
        char *named = text("%s", options.database);
        return open_database(same(basename(text("%s", named)), DATABASE) ? dirname(named) : named);
    }
    for (char *folder = text("%s", path); !options.has_flags && strchr(folder, '/');) {
        *strrchr(folder, '/') = '\0';
        if (access(text("%s/" DATABASE, folder), F_OK) == 0)
            return open_database(text("%s/.", folder));
        if (access(text("%s/build/" DATABASE, folder), F_OK) == 0)
            return open_database(text("%s/build", folder));
    }
    return NULL;
}

static const char *resolved(CXCompileCommand command, const char *path)
{
    const char *folder = taken(clang_CompileCommand_getDirectory(command));
    return realpath(*path == '/' ? path : text("%s/%s", folder, path), NULL);
}

struct list flags_all_files(void)
{
    struct list files = {0};
    CXCompileCommands all = clang_CompilationDatabase_getAllCompileCommands(database_for(""));
    for (unsigned i = 0; i < clang_CompileCommands_getSize(all); i++) {
        CXCompileCommand command = clang_CompileCommands_getCommand(all, i);
        const char *path = resolved(command, taken(clang_CompileCommand_getFilename(command)));
        const char *suffix = path ? strrchr(path, '.') : NULL;
        if (suffix && strstr(".c .cc .cpp .cxx .c++ .C ", text("%s ", suffix)) &&
            !list_has_text(&files, path))
            list_add(&files, path);
    }
    if (!files.count)
        stop("the database in %s names no file of C or C++ that exists", options.database);
    return files;
}

static bool begins_with_any(const char *flag, const char *prefixes)
{
    for (char *prefix = strtok(text("%s", prefixes), " "); prefix; prefix = strtok(NULL, " "))
        if (begins(flag, prefix))
            return true;
    return false;
}

/*
 * Only flags that change what the source means are kept, so that gcc's own do no harm and none
 * makes clang write a file. Under -fopenmp libclang would hide the bodies of parallel regions.
 */
static void keep_meaningful(struct list *kept, const struct list *flags)
{
    static const char with_value[] = " -I -D -U -x -include -imacros -isystem -iquote -idirafter "
                                     "-isysroot --sysroot -target ";
    static const char meaningful[] =
        "-I -D -U -x -O -include -imacros -isystem -iquote -idirafter -isysroot --sysroot= -std= "
        "--std= -ansi -nostdinc -stdlib= --target= -m32 -m64 -march= -mavx -msse -mfma -pthread "
        "-fsigned-char -funsigned-char -fshort- -ffast-math -ffreestanding -fgnu89-inline -fPIC "
        "-fpic -fms-extensions -fno-exceptions -fno-rtti -fchar8_t --driver-mode= "
        "-Wp,-D -Wp,-U -Wp,-I";
    for (size_t i = 0; i < flags->count; i++) {
        const char *flag = flags->items[i];
        if (strstr(with_value, text(" %s ", flag)) && i + 1 < flags->count) {
            list_add(kept, flag);
            list_add(kept, flags->items[++i]);
        } else if (*flag == '@') {
            stop("the flags in %s are not read; write them out after --", flag);
        } else if (same(flag, "-fopenmp") || begins(flag, "-fopenmp=")) {
            list_add(kept, "-D_OPENMP=201511");
        } else if (begins_with_any(flag, meaningful)) {
            list_add(kept, flag);
        }
    }
}

static void add_from_database(struct list *kept, CXCompileCommand command)
{
    struct list flags = {0};
    for (unsigned i = 1; i < clang_CompileCommand_getNumArgs(command); i++)
        list_add(&flags, taken(clang_CompileCommand_getArg(command, i)));
    list_add(kept,
             text("-working-directory=%s", taken(clang_CompileCommand_getDirectory(command))));
    keep_meaningful(kept, &flags);
}

struct list flags_for(const char *path)
{
    /* What gcc only warns of must not stop us. */
    static const char *const lenient[] = {"-w", "-Wno-error=implicit-function-declaration",
                                          "-Wno-error=implicit-int", "-Wno-error=int-conversion",
                                          "-Wno-error=incompatible-function-pointer-types"};
    const char *absolute = realpath(path, NULL);
    CXCompilationDatabase database = absolute ? database_for(absolute) : NULL;
    CXCompileCommands commands =
        database ? clang_CompilationDatabase_getCompileCommands(database, absolute) : NULL;
    unsigned count = clang_CompileCommands_getSize(commands);
    struct list builds = {0};
    for (unsigned i = 0; i < count || i == 0; i++) {
        struct list *kept = zeroed(sizeof *kept);
        if (count)
            add_from_database(kept, clang_CompileCommands_getCommand(commands, i));
        keep_meaningful(kept, &options.flags);
        for (size_t j = 0; j < sizeof lenient / sizeof *lenient; j++)
            list_add(kept, lenient[j]);
        list_add(&builds, kept);
    }
    return builds;
}
