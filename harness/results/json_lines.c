#include "harness/results/json_lines.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "harness/base/alloc.h"
#include "harness/results/json_file.h"

enum {
    MAX_LINE_BYTES = 1 << 20
};

bool json_lines_open(struct json_lines *lines, const char *path, int most_mib, struct error *error)
{
    *lines = (struct json_lines){.file = json_file_open(path, most_mib, error)};
    if (lines->file)
        lines->text = alloc_zeroed(MAX_LINE_BYTES + 2, 1);
    return lines->file != NULL;
}

void json_lines_close(struct json_lines *lines)
{
    json_decref(lines->document);
    free(lines->text);
    fclose(lines->file);
}

/* As getline, but it stops one byte past the limit. */
static size_t read_line(struct json_lines *lines)
{
    size_t length = 0;
    for (int byte = 0; byte != '\n' && length <= MAX_LINE_BYTES;) {
        if ((byte = getc_unlocked(lines->file)) == EOF)
            break;
        lines->text[length++] = (char)byte;
    }
    lines->text[length] = '\0';
    lines->line++;
    return length;
}

/* A document and its newline are one write, so only a line without one can be torn. A power cut
 * may leave zeros in its place. A carriage return would hide further documents. */
static bool may_be_torn(const char *text, size_t length)
{
    return text[length - 1] != '\n' && (text[0] == '{' || text[0] == '\0') &&
           !memchr(text, '\r', length);
}

bool json_lines_next(struct json_lines *lines, json_t **document, struct error *error)
{
    json_decref(lines->document);
    *document = lines->document = NULL;
    for (size_t length; (length = read_line(lines)) && !ferror(lines->file);) {
        if (length > MAX_LINE_BYTES)
            return fail(error, "longer than the limit of %d MiB", MAX_LINE_BYTES >> 20);
        if (strspn(lines->text, " \t\r\n") == length)
            continue;
        json_error_t syntax;
        *document = lines->document =
            json_loadb(lines->text, length, JSON_REJECT_DUPLICATES, &syntax);
        lines->torn = !*document && may_be_torn(lines->text, length);
        return *document || fail(error, "not valid JSON: %s", syntax.text);
    }
    return !ferror(lines->file) || fail(error, "cannot read: %s", strerror(errno));
}
