#include "harness/experiment/loader.h"

#include <fcntl.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/base/environment.h"
#include "harness/base/files.h"
#include "harness/experiment/emulator.h"

/* The loader splits at spaces and colons, qemu at commas, and neither has quotes; so use a link. */
static bool add_library(struct workspace *workspace, const char *name, const char *folder,
                        struct words *libraries, struct error *error)
{
    struct pool *pool = &workspace->pool;
    const char *path = path_join(pool, folder, name);
    if (!path_exists(path)) {
        if (strchr(name, '/'))
            return fail(error, "the library did not load: there is no file %s", path);
        words_add(pool, libraries, name); /* for the loader to search */
        return true;
    }
    /* Linking the folder keeps $ORIGIN right for the library's own dependencies. */
    const char *parent = workspace_plain_folder(workspace, path_folder(pool, path), error);
    if (!parent)
        return false;
    const char *plain = path_join(pool, parent, basename(path));
    if (strpbrk(plain, " :$,")) {
        plain = workspace_new_path(workspace, "library");
        if (symlink(path, plain) != 0)
            return fail(error, "cannot make a link to %s", path);
    }
    words_add(pool, libraries, plain);
    return true;
}

/* Text that names one existing file is not split, whatever it holds. */
static bool add_list(struct workspace *workspace, const char *list, const char *separators,
                     const char *folder, struct words environment, struct words *libraries,
                     struct error *error)
{
    struct pool *pool = &workspace->pool;
    const char *whole = environment_expand(pool, environment, list, error);
    if (!whole)
        return false;
    if (!*whole)
        return true;
    if (!*separators || path_exists(path_join(pool, folder, whole)))
        return add_library(workspace, whole, folder, libraries, error);
    struct words pieces = words_split(pool, list, (char[]){separators[0], '\0'});
    for (size_t i = 0; i < pieces.count; i++)
        if (!add_list(workspace, pieces.items[i], separators + 1, folder, environment, libraries,
                      error))
            return false;
    return true;
}

bool loader_add_libraries(struct workspace *workspace, const char *list, const char *folder,
                          struct words *environment, struct words *libraries, struct error *error)
{
    struct pool *pool = &workspace->pool;
    if (!add_list(workspace, list, ": ", folder, *environment, libraries, error))
        return false;
    if (libraries->count == 0)
        return true;
    const char *earlier = environment_get(*environment, "LD_PRELOAD");
    const char *ours = words_join(pool, *libraries, ":");
    environment_set(pool, environment, "LD_PRELOAD",
                    earlier && *earlier ? pool_printf(pool, "%s:%s", earlier, ours) : ours);
    return true;
}

/* The loader writes to descriptor 3, which a script may take over. `scopes` says nothing at exit.
 */
void loader_trace(struct pool *pool, struct words *environment, const char *trace_folder)
{
    emulator_set_for_program(pool, environment, "LD_DEBUG", "scopes");
    emulator_set_for_program(pool, environment, "LD_DEBUG_OUTPUT",
                             path_join(pool, trace_folder, "loader"));
}

static bool is_same_file(const char *one, const char *other)
{
    struct stat first, second;
    return stat(one, &first) == 0 && stat(other, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

/* A library that the loader searched for appears with its folder, and one that is named twice
 * under its first path. */
static bool names_library(const char *traced, const char *library)
{
    if (!strchr(library, '/'))
        return strcmp(basename(traced), library) == 0;
    return strcmp(traced, library) == 0 || is_same_file(traced, library);
}

static bool trace_shows(const char *trace_path, const char *library)
{
    static const char marker[] = "\tobject=";
    FILE *trace = fopen(trace_path, "re");
    if (!trace)
        return false;
    bool found = false;
    char line[8192];
    while (!found && fgets(line, sizeof line, trace)) {
        char *at = strstr(line, marker), *end = strstr(line, " [0]\n");
        if (!at || !end)
            continue;
        *end = '\0';
        found = names_library(at + strlen(marker), library);
    }
    fclose(trace);
    return found;
}

bool loader_check_trace(const char *trace_folder, struct words libraries, struct error *error)
{
    struct pool pool = {0};
    struct words traces = path_glob(&pool, trace_folder, "loader.*");
    bool loaded = true;
    for (size_t i = 0; loaded && i < libraries.count; i++) {
        loaded = false;
        for (size_t t = 0; !loaded && t < traces.count; t++)
            loaded = trace_shows(traces.items[t], libraries.items[i]);
        if (!loaded)
            error_set(error,
                      "the library did not load: %s is not a shared library that this "
                      "program's loader accepts",
                      libraries.items[i]);
    }
    pool_free(&pool);
    return loaded;
}

bool loader_is_bypassed(const char *program)
{
    int fd = open(program, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (fd < 0)
        return false;
    ElfW(Ehdr) header;
    ElfW(Phdr) segment;
    bool is_static = read(fd, &header, sizeof header) == sizeof header &&
                     memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 && header.e_entry != 0 &&
                     header.e_phentsize == sizeof segment;
    for (unsigned i = 0; is_static && i < header.e_phnum; i++) {
        off_t offset = (off_t)(header.e_phoff + i * sizeof segment);
        is_static = pread(fd, &segment, sizeof segment, offset) == sizeof segment &&
                    segment.p_type != PT_INTERP;
    }
    close(fd);
    return is_static;
}
