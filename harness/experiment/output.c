#include "harness/experiment/output.h"

#include <errno.h>
#include <fts.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "harness/base/alloc.h"
#include "harness/base/digest.h"
#include "harness/base/duration.h"
#include "harness/base/files.h"

enum {
    PIECE_BYTES = 1 << 16 /* a longer line is never ignored */
};

static int compare_paths(const void *one, const void *other)
{
    return strcmp(((const struct surveyed_file *)one)->path,
                  ((const struct surveyed_file *)other)->path);
}

/* The pattern as written, then what the match added: no part of it depends on the build. */
static const char *name_of(struct pool *pool, const struct output *output, size_t pattern,
                           const char *path)
{
    const char *written = output->app->outputs.items[pattern];
    const char *full = path_join(pool, output->folder, output->patterns.items[pattern]);
    size_t fixed = strcspn(output->patterns.items[pattern], "*?[\\") + strlen(full) -
                   strlen(output->patterns.items[pattern]);
    fixed = strnlen(path, fixed);
    return pool_printf(pool, "%.*s%s", (int)strcspn(written, "*?[\\"), written, path + fixed);
}

static struct output_files list_files(struct pool *pool, const struct output *output)
{
    struct output_files files = {0};
    for (size_t i = 0; i < output->patterns.count; i++) {
        struct words roots = path_glob(pool, output->folder, output->patterns.items[i]);
        int options = FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR;
        FTS *walk = roots.count ? fts_open((char *const *)roots.items, options, NULL) : NULL;
        for (FTSENT *entry; walk && (entry = fts_read(walk));) {
            if (entry->fts_info != FTS_F)
                continue;
            const char *path = pool_printf(pool, "%s", entry->fts_path);
            files.items = alloc_one_more(files.items, files.count, sizeof *files.items);
            files.items[files.count++] =
                (struct surveyed_file){path, name_of(pool, output, i, path), i, *entry->fts_statp};
        }
        if (walk)
            fts_close(walk);
    }
    pool_keep(pool, files.items);
    if (files.items)
        qsort(files.items, files.count, sizeof *files.items, compare_paths);
    return files;
}

static int64_t nanoseconds(struct timespec time)
{
    return time.tv_sec * NS_PER_SECOND + time.tv_nsec;
}

/* File times advance in ticks, or on some file systems in steps of two seconds. A rewrite within
 * the same step would go unseen. */
static void outwait(struct timespec changed)
{
    int64_t until_ns = nanoseconds(changed) + (changed.tv_nsec ? 0 : 2 * NS_PER_SECOND);
    for (;;) {
        struct timespec now;
        clock_gettime(CLOCK_REALTIME_COARSE, &now);
        int64_t left_ns = until_ns - nanoseconds(now);
        if (left_ns < 0 || left_ns > 3 * NS_PER_SECOND) /* the latter is another machine's clock */
            return;
        poll(NULL, 0, 1);
    }
}

struct output_files output_survey(struct pool *pool, const struct output *output)
{
    struct output_files files = list_files(pool, output);
    for (size_t i = 0; i < files.count; i++)
        outwait(files.items[i].status.st_ctim);
    return files;
}

void output_find_written(struct pool *pool, struct output *output, struct output_files before)
{
    struct output_files after = list_files(pool, output);
    output->files = (struct output_files){after.items, 0};
    for (size_t i = 0; i < after.count; i++) {
        const struct surveyed_file *file = &after.items[i];
        const struct surveyed_file *old =
            before.count ? bsearch(file, before.items, before.count, sizeof *file, compare_paths)
                         : NULL;
        if (!old || old->status.st_ino != file->status.st_ino ||
            nanoseconds(old->status.st_ctim) != nanoseconds(file->status.st_ctim))
            output->files.items[output->files.count++] = *file;
    }
}

const char *output_missing(const struct output *output)
{
    for (size_t pattern = 0; pattern < output->patterns.count; pattern++) {
        size_t i = 0;
        while (i < output->files.count && output->files.items[i].pattern != pattern)
            i++;
        if (i == output->files.count)
            return output->app->outputs.items[pattern];
    }
    return NULL;
}

/* Up to the end of a line, or PIECE_BYTES. */
static size_t read_piece(FILE *file, char *piece)
{
    size_t length = 0;
    for (int c = 0; c != '\n' && length < PIECE_BYTES && (c = getc_unlocked(file)) != EOF;)
        piece[length++] = (char)c;
    return length;
}

static bool is_ignored(const struct app *app, char *line, size_t length)
{
    if (app->ignore.texts.count == 0 || length == PIECE_BYTES || memchr(line, '\0', length))
        return false;
    size_t end = length;
    while (end > 0 && (line[end - 1] == '\n' || line[end - 1] == '\r'))
        end--;
    char replaced = line[end];
    line[end] = '\0';
    bool matched = line_patterns_match(app->ignore, line);
    line[end] = replaced;
    return matched;
}

/* `copy` may be NULL. */
static bool add_file(const struct app *app, const char *path, uint64_t *digest, FILE *copy,
                     struct error *error)
{
    static char piece[PIECE_BYTES + 1];
    FILE *file = fopen(path, "re");
    if (!file)
        return fail(error, "cannot read the output %s: %s", path, strerror(errno));
    uint64_t own = DIGEST_EMPTY;
    bool starts_line = true;
    for (size_t length; (length = read_piece(file, piece)) > 0;) {
        if (!starts_line || !is_ignored(app, piece, length)) {
            own = digest_add(own, piece, length);
            if (copy)
                fwrite(piece, 1, length, copy);
        }
        starts_line = piece[length - 1] == '\n';
    }
    *digest = digest_add(*digest, &own, sizeof own);
    bool ok = !ferror(file) || fail(error, "cannot read the output %s: %s", path, strerror(errno));
    fclose(file);
    return ok;
}

bool output_digest(const struct output *output, uint64_t *digest, struct error *error)
{
    *digest = digest_add(DIGEST_EMPTY, &output->exit_status, sizeof output->exit_status);
    bool ok = add_file(output->app, output->stdout_path, digest, NULL, error);
    for (size_t i = 0; ok && i < output->files.count; i++) {
        const struct surveyed_file *file = &output->files.items[i];
        *digest = digest_add(*digest, file->name, strlen(file->name) + 1);
        ok = add_file(output->app, file->path, digest, NULL, error);
    }
    return ok;
}

bool output_filter(const struct app *app, const char *path, FILE *copy, struct error *error)
{
    uint64_t unused = DIGEST_EMPTY;
    return add_file(app, path, &unused, copy, error);
}
