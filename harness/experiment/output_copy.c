#include "harness/experiment/output_copy.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "harness/base/files.h"

enum {
    SHOWN_BEFORE = 30, /* bytes of a line, around the first that differs */
    SHOWN_BYTES = 60,
};

static const char *part_path(struct pool *pool, const struct output_copy *copy, size_t index)
{
    return pool_printf(pool, "%s/%zu", copy->folder, index);
}

static bool add_part(struct pool *pool, const struct app *app, const char *name, const char *source,
                     struct output_copy *copy, struct error *error)
{
    const char *path = part_path(pool, copy, copy->names.count);
    words_add(pool, &copy->names, pool_printf(pool, "%s", name));
    FILE *file = fopen(path, "we");
    if (!file)
        return fail(error, "cannot write %s: %s", path, strerror(errno));
    bool ok = output_filter(app, source, file, error);
    bool damaged = ferror(file);
    if (fclose(file) != 0 || damaged)
        return fail(error, "cannot write %s: %s", path, strerror(errno));
    return ok;
}

bool output_copy_make(struct workspace *workspace, const struct output *output,
                      struct output_copy *copy, struct error *error)
{
    struct pool *pool = &workspace->pool;
    *copy = (struct output_copy){.exit_status = output->exit_status,
                                 .folder = workspace_new_path(workspace, "output")};
    bool ok = folder_make(copy->folder, error) &&
              add_part(pool, output->app, "standard output", output->stdout_path, copy, error);
    for (size_t i = 0; ok && i < output->files.count; i++)
        ok = add_part(pool, output->app, output->files.items[i].name, output->files.items[i].path,
                      copy, error);
    return ok;
}

static const char *excerpt(struct pool *pool, FILE *file, off_t offset)
{
    char text[SHOWN_BYTES + 1] = "";
    size_t length = 0;
    int c = EOF;
    if (fseeko(file, offset, SEEK_SET) == 0)
        while (length < SHOWN_BYTES && (c = getc(file)) != EOF && c != '\n')
            text[length++] = c < ' ' || c > '~' ? '?' : (char)c;
    return length == 0 && c == EOF ? "nothing" : pool_printf(pool, "'%s'", text);
}

/* NULL when they are equal. */
static const char *compare_streams(struct pool *pool, FILE *expected, FILE *actual)
{
    off_t line_start = 0;
    unsigned long long line = 1;
    for (off_t offset = 0;; offset++) {
        int c = getc_unlocked(expected);
        if (c != getc_unlocked(actual)) {
            off_t from = offset - line_start > SHOWN_BEFORE ? offset - SHOWN_BEFORE : line_start;
            return pool_printf(pool, "line %llu: %s, expected %s", line,
                               excerpt(pool, actual, from), excerpt(pool, expected, from));
        }
        if (c == EOF)
            return NULL;
        if (c == '\n') {
            line++;
            line_start = offset + 1;
        }
    }
}

static const char *compare_files(struct pool *pool, const char *expected_path,
                                 const char *actual_path)
{
    FILE *expected = fopen(expected_path, "re");
    FILE *actual = fopen(actual_path, "re");
    const char *difference = expected && actual ? compare_streams(pool, expected, actual) : NULL;
    if (expected)
        fclose(expected);
    if (actual)
        fclose(actual);
    return difference;
}

/* NULL when both have the same exit status and the same files. */
static const char *compare_outlines(struct pool *pool, const struct output_copy *expected,
                                    const struct output_copy *actual)
{
    if (actual->exit_status != expected->exit_status)
        return pool_printf(pool, "exit status %d, expected %d", actual->exit_status,
                           expected->exit_status);
    for (size_t i = 0; i < expected->names.count || i < actual->names.count; i++) {
        const char *name = i < expected->names.count ? expected->names.items[i] : NULL;
        const char *other = i < actual->names.count ? actual->names.items[i] : NULL;
        if (!name || !other || strcmp(name, other) != 0) {
            if (name && words_find(actual->names, name) == actual->names.count)
                return pool_printf(pool, "%s was not written", name);
            return pool_printf(pool, "%s was written too", other ? other : "a file");
        }
    }
    return NULL;
}

const char *output_copy_difference(struct pool *pool, const struct output_copy *expected,
                                   const struct output_copy *actual)
{
    const char *difference = compare_outlines(pool, expected, actual);
    if (difference)
        return difference;
    for (size_t i = 0; i < expected->names.count; i++) {
        difference = compare_files(pool, part_path(pool, expected, i), part_path(pool, actual, i));
        if (difference)
            return pool_printf(pool, "%s, %s", expected->names.items[i], difference);
    }
    return "the output differs";
}

/* An empty file cannot be mapped, and leaves `text` as it was. */
static bool map_file(const char *path, struct text_span *text, struct error *error)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    struct stat status;
    bool ok = fd >= 0 && fstat(fd, &status) == 0;
    if (ok && status.st_size > 0) {
        size_t size = (size_t)status.st_size;
        errno = EFBIG;
        const char *bytes = (off_t)size == status.st_size
                                ? mmap(NULL, size, PROT_READ, MAP_PRIVATE, fd, 0)
                                : MAP_FAILED;
        ok = bytes != MAP_FAILED;
        if (ok)
            *text = (struct text_span){bytes, bytes + size};
    }
    if (!ok)
        error_set(error, "cannot read %s: %s", path, strerror(errno));
    if (fd >= 0)
        close(fd);
    return ok;
}

static void unmap_file(struct text_span text)
{
    if (text.end > text.at)
        munmap((void *)text.at, (size_t)(text.end - text.at));
}

const char *output_copy_excess(struct pool *pool, const struct output_copy *expected,
                               const struct output_copy *actual,
                               struct numeric_comparison comparison, struct deviation *deviation)
{
    static const char empty[] = "";
    *deviation = (struct deviation){NAN, NAN};
    const char *difference = compare_outlines(pool, expected, actual);
    if (difference)
        return difference;
    struct error error;
    bool ok = true;
    for (size_t i = 0; ok && i < expected->names.count; i++) {
        struct text_span wanted = {empty, empty}, found = wanted;
        ok = map_file(part_path(pool, expected, i), &wanted, &error) &&
             map_file(part_path(pool, actual, i), &found, &error) &&
             tolerance_compare(&comparison, expected->names.items[i], wanted, found, &error);
        unmap_file(wanted);
        unmap_file(found);
    }
    if (ok && tolerance_judge(&comparison, deviation, &error))
        return NULL;
    return pool_printf(pool, "%s", error.message);
}
