#include "impls/pass/driver/response_file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "impls/pass/driver/complain.h"

#define BLANKS " \t\r\n"
#define UTF8_BOM "\xef\xbb\xbf"

/* For one argument. A file counts each time that it is named, as a few can name millions. */
enum {
    MAX_BYTES = 64 << 20,
    MAX_FILES = 10000,
    MAX_DEPTH = 32,
};

struct expansion {
    struct words *words;
    size_t bytes, files;
};

/* The files that are being expanded, innermost first. */
struct nesting {
    struct stat file;
    const struct nesting *outer;
    int depth;
};

/* Reads up to the first NUL. A file in UTF-16 is left to the compiler. */
static char *read_text(struct expansion *expansion, const char *path)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return NULL;
    char *text = NULL;
    size_t size = 0;
    FILE *copy = open_memstream(&text, &size);
    for (int byte; copy && (byte = getc_unlocked(file)) > 0; putc_unlocked(byte, copy))
        if (++expansion->bytes > MAX_BYTES)
            die("%s: response files hold more than the limit of %d MiB", path, MAX_BYTES >> 20);
    if (!copy || ferror(copy) || fclose(copy) != 0)
        die("out of memory");
    bool is_legible = !ferror(file) && (unsigned char)text[0] < 0xfe;
    fclose(file);
    if (is_legible)
        return text;
    free(text);
    return NULL;
}

/* Unquotes the next word in place. A backslash escapes within both kinds of quotes. */
static char *next_word(char **cursor)
{
    char *in = *cursor + strspn(*cursor, BLANKS), *word = in, *out = in;
    if (!*in)
        return NULL;
    for (char quote = 0; *in && (quote || !strchr(BLANKS, *in)); in++) {
        if (*in == '\\' && in[1])
            *out++ = *++in;
        else if (*in == quote)
            quote = 0;
        else if (!quote && (*in == '"' || *in == '\''))
            quote = *in;
        else
            *out++ = *in;
    }
    *cursor = *in ? in + 1 : in;
    *out = '\0';
    return word;
}

static bool is_circular(const struct nesting *inner)
{
    for (const struct nesting *outer = inner->outer; outer; outer = outer->outer)
        if (outer->file.st_dev == inner->file.st_dev && outer->file.st_ino == inner->file.st_ino)
            return true;
    return false;
}

static bool expand(struct expansion *expansion, const char *argument, const struct nesting *outer)
{
    struct nesting nesting = {.outer = outer, .depth = outer ? outer->depth + 1 : 1};
    const char *path = after_prefix(argument, "@");
    char *text = path && stat(path, &nesting.file) == 0 ? read_text(expansion, path) : NULL;
    if (!text) {
        add_word(expansion->words, argument);
        return true;
    }
    if (is_circular(&nesting))
        die("recursive expansion of: '%s'", path);
    if (nesting.depth > MAX_DEPTH)
        die("%s: response files nest deeper than the limit of %d", path, MAX_DEPTH);
    if (++expansion->files > MAX_FILES)
        die("%s: response files are named more often than the limit of %d", path, MAX_FILES);

    bool can_reread = S_ISREG(nesting.file.st_mode);
    char *cursor = text + (after_prefix(text, UTF8_BOM) ? strlen(UTF8_BOM) : 0);
    for (const char *word; (word = next_word(&cursor));)
        if (*word)
            can_reread &= expand(expansion, format_word("%s", word), &nesting);
    free(text);
    return can_reread;
}

bool expand_argument(struct words *words, const char *argument)
{
    return expand(&(struct expansion){.words = words}, argument, NULL);
}

const char *pack_arguments(const struct words *command)
{
    int descriptor = memfd_create("arguments", 0);
    FILE *file = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    for (size_t i = 1; file && i < command->count; i++) {
        for (const char *letter = command->items[i]; *letter; letter++)
            fprintf(file, "\\%c", *letter);
        fputc('\n', file);
    }
    if (!file || fflush(file) != 0)
        die("cannot write a response file: %s", strerror(errno));
    return format_word("@/proc/self/fd/%d", descriptor);
}
