#include "harness/experiment/fingerprint.h"

#include <elf.h>
#include <inttypes.h>
#include <string.h>

#include "harness/base/alloc.h"
#include "harness/base/digest.h"
#include "harness/base/environment.h"
#include "harness/base/files.h"
#include "harness/base/shell.h"

enum {
    MOST_LISTING_BYTES = 1 << 20
};

/* Equal hashes switch the gate off for a row, so any doubt makes a hash partial. */
struct fingerprint {
    uint64_t digest;
    bool partial;
};

static void add_text(struct fingerprint *print, const char *text)
{
    text = text ? text : "";
    print->digest = digest_add(print->digest, text, strlen(text) + 1);
}

static void add_file(struct fingerprint *print, const char *path)
{
    print->partial |= !digest_add_file(&print->digest, path);
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static bool is_elf(struct pool *pool, const char *path)
{
    size_t size;
    const char *start = file_read(pool, path, SELFMAG, &size);
    return start && starts_with(start, ELFMAG);
}

/* The system's libraries count by name: the machine's description has their release. */
static void add_linked_libraries(struct fingerprint *print, struct workspace *workspace,
                                 const struct trial *trial, const char *program)
{
    struct pool *pool = &workspace->pool;
    struct step list = {.what = "ldd",
                        .command = pool_printf(pool, "command -v ldd && { ldd %s; true; } || true",
                                               shell_quote(pool, program)),
                        .folder = trial->run.folder,
                        .environment = environment_copy(pool, trial->run.environment),
                        .stdout_path = workspace->stdout_path};
    environment_set(pool, &list.environment, "LD_PRELOAD", NULL);
    struct error ignored;
    size_t size = 0;
    const char *listing = step_run(workspace, &list, &ignored)
                              ? file_read(pool, list.stdout_path, MOST_LISTING_BYTES, &size)
                              : NULL;
    print->partial |= size == 0;
    struct words lines = words_split(pool, listing ? listing : "", "\n");
    for (size_t i = 0; i < lines.count; i++) {
        const char *line = lines.items[i], *arrow = strstr(line, " => ");
        const char *start = arrow ? arrow + strlen(" => ") : line + strspn(line, "\t ");
        const char *end = strstr(start, " (0x");
        if (!end)
            continue;
        const char *path = pool_printf(pool, "%.*s", (int)(end - start), start);
        if (starts_with(path, "/lib") || starts_with(path, "/usr/lib"))
            add_text(print, path);
        else if (arrow || strchr(path, '/'))
            add_file(print, path_join(pool, trial->run.folder, path));
    }
}

static void add_settings(struct fingerprint *print, const struct trial *trial)
{
    const struct variant *variant = trial->variant;
    struct words environment = trial->run.environment;
    for (size_t i = 0; i < variant->env_names.count; i++) {
        const char *name = variant->env_names.items[i];
        const char *value = environment_get(environment, name);
        if (!value || strcmp(name, "LD_PRELOAD") == 0)
            continue;
        /* A path differs from tree to tree, and what lies there may change what runs. */
        bool is_path = strchr(value, '/') != NULL;
        print->partial |= is_path && strcmp(name, "LD_LIBRARY_PATH") != 0;
        add_text(print, name);
        add_text(print, is_path ? variant->env_values.items[i] : value);
    }
    for (size_t i = 0; i < environment.count; i++) {
        const char *entry = environment.items[i];
        if ((starts_with(entry, "MEMO_") || starts_with(entry, "OMP_NUM_THREADS=")) &&
            !strchr(entry, '/'))
            add_text(print, entry);
    }
    add_text(print, trial->run.command);
    add_text(print, trial->prepare.command);
    add_text(print, variant->train);
}

char *fingerprint_of(struct workspace *workspace, const struct trial *trial, const char *program)
{
    struct pool *pool = &workspace->pool;
    struct fingerprint print = {.digest = DIGEST_EMPTY};
    program = path_join(pool, trial->run.folder, program);
    add_file(&print, program);
    for (size_t i = 0; i < trial->libraries.count; i++)
        add_file(&print, trial->libraries.items[i]);
    add_settings(&print, trial);

    /* A script, or a program of the system such as python3, runs code that lies elsewhere. */
    const char *started = path_join(pool, trial->run.folder, trial->job.program);
    print.partial |= !is_elf(pool, program) || starts_with(program, "/usr/") ||
                     starts_with(program, "/bin/") ||
                     (strcmp(started, program) != 0 && strcmp(started, "/bin/sh") != 0);
    if (!print.partial)
        add_linked_libraries(&print, workspace, trial, program);
    return alloc_printf("%s%016" PRIx64, print.partial ? PARTIAL_HASH_PREFIX : "", print.digest);
}
