#include "impls/wrap/edits.h"

#include "impls/wrap/options.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct edit {
    size_t offset, removed, order;
    const char *inserted;
};

void edit(struct source *source, size_t offset, size_t removed, const char *inserted)
{
    struct edit *made = zeroed(sizeof *made);
    *made = (struct edit){offset, removed, source->edits.count, inserted};
    list_add(&source->edits, made);
}

static size_t first_offset(const struct source *source)
{
    return begins(source->bytes, "\xef\xbb\xbf") ? 3 : 0;
}

static size_t line_start(const struct source *source, size_t offset)
{
    while (offset > first_offset(source) && source->bytes[offset - 1] != '\n')
        offset--;
    return offset;
}

static const char *after_blanks(const char *at)
{
    return at + strspn(at, " \t\r");
}

/* The start of the comment or pragma that ends on the line before `offset`; or `offset`. */
static size_t attached_line(const struct source *source, size_t offset)
{
    if (offset <= first_offset(source))
        return offset;
    size_t start = line_start(source, offset - 1);
    const char *line = after_blanks(source->bytes + start);
    const char *end = memmem(line, source->bytes + offset - line, "*/", 2);
    if ((begins(line, "//") && !end) || begins(line, "#pragma omp declare simd") ||
        begins(line, "[[") || begins(line, "__attribute__"))
        return memchr(line, ';', source->bytes + offset - line) && *line != '/' ? offset : start;
    if (!end || *after_blanks(end + 2) != '\n')
        return offset;
    /* The opening is the first after the previous comment's end. */
    const char *opening = NULL;
    for (const char *at = end - 1; at >= source->bytes && !begins(at, "*/"); at--)
        opening = begins(at, "/*") ? at : opening;
    if (!opening)
        return offset;
    start = line_start(source, opening - source->bytes);
    return after_blanks(source->bytes + start) == opening ? start : offset;
}

size_t offset_before(CXCursor declaration)
{
    CXCursor prefix = linkage_prefix(declaration);
    struct spot spot = start_of(clang_Cursor_isNull(prefix) ? declaration : prefix);
    size_t start = line_start(spot.source, spot.offset);
    if (strcspn(spot.source->bytes + start, ";{}/") < spot.offset - start)
        return spot.offset;
    while (attached_line(spot.source, start) != start)
        start = attached_line(spot.source, start);
    return start;
}

size_t offset_after(const struct source *source, size_t offset)
{
    const char *at = after_blanks(source->bytes + offset);
    at = after_blanks(at + (*at == ';'));
    if (begins(at, "/*") && strstr(at + 2, "*/"))
        at = after_blanks(strstr(at + 2, "*/") + 2);
    if (begins(at, "//"))
        at += strcspn(at, "\n");
    return *at == '\n' ? (size_t)(at + 1 - source->bytes) : offset;
}

size_t offset_after_semicolon(const struct source *source, size_t offset)
{
    const char *at = source->bytes + offset;
    while (*at && *at != ';') {
        const char *closing = begins(at, "/*") ? strstr(at + 2, "*/") : NULL;
        at = closing ? closing + 2 : at + (begins(at, "//") ? strcspn(at, "\n") : 1);
    }
    return at + (*at == ';') - source->bytes;
}

size_t offset_after_opening_comment(const struct source *source)
{
    size_t offset = first_offset(source);
    while (begins(source->bytes + offset, "/") && offset_after(source, offset) != offset)
        offset = offset_after(source, offset);
    return offset;
}

bool is_still_in_force(const struct source *source, size_t from, size_t to)
{
    int depth = 0;
    for (size_t at = from; at < to; at += strcspn(source->bytes + at, "\n") + 1) {
        const char *line = after_blanks(source->bytes + at);
        const char *word = *line == '#' ? after_blanks(line + 1) : "";
        depth += begins(word, "if") - begins(word, "endif");
        if (depth < 0 || (depth == 0 && begins(word, "el")))
            return false;
    }
    return from <= to;
}

static int by_offset(const void *one, const void *other)
{
    const struct edit *a = *(struct edit *const *)one, *b = *(struct edit *const *)other;
    if (a->offset != b->offset)
        return a->offset < b->offset ? -1 : 1;
    return a->order < b->order ? -1 : 1;
}

/* Whole lines go in with the file's own line ends, and start on a line of their own. */
static void put_insertion(FILE *stream, const struct source *source, const struct edit *change)
{
    const char *first_end = strchr(source->bytes, '\n'), *lines = change->inserted;
    bool has_crlf = first_end && first_end > source->bytes && first_end[-1] == '\r';
    if (!change->removed && line_start(source, change->offset) != change->offset)
        lines = text("\n%s", lines);
    if (!change->removed && options.keep_lines) {
        size_t line = 1;
        for (size_t i = 0; i < change->offset; i++)
            line += source->bytes[i] == '\n';
        append(&lines, "#line %zu\n", line);
    }
    for (; *lines; lines++) {
        if (*lines == '\n' && has_crlf)
            fputc('\r', stream);
        fputc(*lines, stream);
    }
}

static void write_source(const struct source *source, const char *path)
{
    char *bytes;
    size_t size, done = 0;
    FILE *stream = open_memstream(&bytes, &size);
    if (!stream)
        stop("out of memory");
    if (source->edits.count)
        qsort((void *)source->edits.items, source->edits.count, sizeof(void *), by_offset);
    EACH (struct edit, change, source->edits) {
        fwrite(source->bytes + done, 1, change->offset - done, stream);
        put_insertion(stream, source, change);
        done = change->offset + change->removed;
    }
    fwrite(source->bytes + done, 1, source->size - done, stream);
    if (fclose(stream) != 0)
        stop("out of memory");
    write_file(path, bytes, size);
}

void protect_sources(const char *path)
{
    if (strstr(path, "/../")) /* it leads nowhere until the folders before that exist */
        make_folders_above(path);
    const char *real = realpath(path, NULL);
    EACH (struct source, source, program.sources)
        if (same(real, source->path))
            stop("writing %s would replace the original %s; choose another place", path,
                 source->shown);
}

size_t write_sources(const char *folder)
{
    size_t changed = 0;
    EACH (struct source, source, program.sources)
        if (source->relative)
            protect_sources(text("%s/%s", folder, source->relative));
    EACH (struct source, source, program.sources) {
        if (source->relative)
            write_source(source, text("%s/%s", folder, source->relative));
        else if (!same(basename(source->path), "memo.h"))
            fprintf(stderr, "%s: note: not copied, as it lies outside the root; see --root\n",
                    source->shown);
        changed += source->edits.count > 0;
    }
    return changed;
}
