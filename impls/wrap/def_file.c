#include "impls/wrap/def_file.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#define MOST_DEF_BYTES (1 << 20)
#define FIELDS 11
#define FORM                                                                                       \
    "DEF(kind, function, wrapper, arguments, type, bits, file to load, offline, file to save, "    \
    "replace, entries)"

struct reader {
    const char *path, *at;
    unsigned line;
};

static const char *where(const struct reader *reader)
{
    return text("%s:%u", reader->path, reader->line);
}

static void advance(struct reader *reader)
{
    reader->line += reader->at[0] == '\n' || (reader->at[0] == '\r' && reader->at[1] != '\n');
    reader->at++;
}

static void skip_blanks(struct reader *reader)
{
    for (;;) {
        const char *end = reader->at;
        if (isspace((unsigned char)*end))
            end++;
        else if (begins(end, "\xef\xbb\xbf"))
            end += 3;
        else if (begins(end, "\xc2\xa0"))
            end += 2;
        else if (begins(end, "//") || *end == '#')
            end += strcspn(end, "\r\n");
        else if (begins(end, "/*") && !strstr(end + 2, "*/"))
            stop("%s: this comment is never closed", where(reader));
        else if (begins(end, "/*"))
            end = strstr(end + 2, "*/") + 2;
        else
            return;
        while (reader->at < end)
            advance(reader);
    }
}

static const char *read_field(struct reader *reader)
{
    skip_blanks(reader);
    const char *start = reader->at;
    size_t length;
    if (*start == '"' || *start == '\'') {
        length = strcspn(start + 1, text("%c\r\n", *start));
        if (start[length + 1] != *start)
            stop("%s: this quote is never closed", where(reader));
        reader->at = ++start + length + 1;
    } else {
        for (length = 0; !strchr(",;)\r\n", start[length]) && !begins(start + length, "/*");)
            length++;
        reader->at += length;
        while (length && isspace((unsigned char)start[length - 1]))
            length--;
    }
    skip_blanks(reader);
    return text("%.*s", (int)length, start);
}

static uint64_t number(const struct def *def, const char *what, const char *field, uint64_t least,
                       uint64_t most)
{
    uint64_t value;
    if (!parse_number(field, most, &value) || value < least)
        stop("%s: %s must be a whole number from %" PRIu64 " to %" PRIu64 ", not '%.40s'",
             def->where, what, least, most, field);
    return value;
}

static bool yes_or_no(const struct def *def, const char *what, const char *field)
{
    if (strcasecmp(field, "yes") && strcasecmp(field, "no"))
        stop("%s: %s must be yes or no, not '%.40s'", def->where, what, field);
    return strcasecmp(field, "yes") == 0;
}

static const char *file_or_none(const struct def *def, const char *what, const char *field)
{
    if (!*field)
        stop("%s: %s is empty; write none", def->where, what);
    return strcasecmp(field, "none") ? field : NULL;
}

static const char *name(const struct def *def, const char *what, const char *field,
                        const char *other_signs)
{
    bool is_name = *field && !isdigit((unsigned char)*field);
    for (const char *at = field; *at; at++)
        is_name &= isalnum((unsigned char)*at) || strchr(other_signs, *at);
    if (!is_name)
        stop("%s: %s must be a name, not '%.40s'", def->where, what, field);
    return field;
}

static void interpret(struct def *def, const char *const *field)
{
    def->kind = number(def, "the kind (0 libm, 1 C++, 2 C)", field[0], DEF_LIBM, DEF_C);
    def->name = name(def, "the function", field[1], "_:");
    def->wrapper = name(def, "the wrapper", field[2], "_");
    def->arguments = number(def, "the number of arguments", field[3], 0, 127);
    def->type = name(def, "the type", field[4], "_: ");
    def->bits = number(def, "the bits to ignore", field[5], 0, 52);
    def->load = file_or_none(def, "the file to load", field[6]);
    def->is_offline = yes_or_no(def, "'offline'", field[7]);
    def->save = file_or_none(def, "the file to save", field[8]);
    def->replaces = yes_or_no(def, "'replace'", field[9]);
    def->entries = number(def, "the number of entries", field[10], 1, UINT64_C(1) << 30);
}

static struct def *read_def(struct reader *reader)
{
    struct def *def = zeroed(sizeof *def);
    def->where = where(reader);
    bool is_def = strncasecmp(reader->at, "DEF", 3) == 0;
    reader->at += is_def ? 3 : 0;
    skip_blanks(reader);
    if (!is_def || *reader->at != '(')
        stop("%s: expected " FORM ", or a comment after //", def->where);
    const char *field[FIELDS];
    size_t count = 0;
    do {
        reader->at++;
        field[count++] = read_field(reader);
    } while (count < FIELDS && (*reader->at == ',' || *reader->at == ';'));
    if (count != FIELDS || *reader->at != ')')
        stop("%s: expected the %d fields of " FORM, def->where, FIELDS);
    reader->at++;
    skip_blanks(reader);
    reader->at += *reader->at == ';' || *reader->at == ',';
    interpret(def, field);
    return def;
}

/* A first line is a title unless it could be a mistyped entry. */
static void skip_title(struct reader *reader)
{
    skip_blanks(reader);
    size_t length = strcspn(reader->at, "\r\n"), separators = 0;
    for (size_t i = 0; i < length; i++)
        separators += reader->at[i] == ',' || reader->at[i] == ';';
    struct reader after = *reader;
    if (strncasecmp(after.at, "DEF", 3) == 0) {
        after.at += 3;
        skip_blanks(&after);
    }
    if (*after.at != '(' && separators < FIELDS / 2)
        reader->at += length;
}

struct list def_read(const char *path)
{
    size_t size;
    struct reader reader = {path, read_file(path, MOST_DEF_BYTES, &size), 1};
    if (strlen(reader.at) != size)
        stop("%s:1: it holds a NUL byte, as UTF-16 does; save it as UTF-8", path);
    struct list defs = {0};
    skip_title(&reader);
    for (skip_blanks(&reader); *reader.at; skip_blanks(&reader))
        list_add(&defs, read_def(&reader));
    if (!defs.count)
        stop("%s:1: it has no line " FORM, path);
    return defs;
}

static const char *file_field(const char *path)
{
    return !path ? "none" : strchr(path, '"') ? text("'%s'", path) : text("\"%s\"", path);
}

void def_write(const char *path, const struct list *defs)
{
    const char *lines = "";
    EACH (struct def, def, *defs)
        append(&lines,
               "DEF(%" PRIu64 ", %s, %s, %" PRIu64 ", %s, %" PRIu64 ", %s, %s, %s, %s, %" PRIu64
               ")\n",
               def->kind, def->name, def->wrapper, def->arguments, def->type, def->bits,
               file_field(def->load), def->is_offline ? "yes" : "no", file_field(def->save),
               def->replaces ? "yes" : "no", def->entries);
    write_file(path, lines, strlen(lines));
}
