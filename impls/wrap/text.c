#include "impls/wrap/text.h"

#include <errno.h>
#include <search.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void stop(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fputs("memobench wrap: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(2);
}

void *zeroed(size_t bytes)
{
    void *block = calloc(1, bytes + 1);
    if (!block)
        stop("out of memory");
    return block;
}

__attribute__((format(printf, 1, 0))) static char *formatted(const char *format, va_list arguments)
{
    char *result;
    if (vasprintf(&result, format, arguments) < 0)
        stop("out of memory");
    return result;
}

char *text(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *result = formatted(format, arguments);
    va_end(arguments);
    return result;
}

void append(const char **to, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *more = formatted(format, arguments);
    va_end(arguments);
    *to = text("%s%s", *to ? *to : "", more);
    free(more);
}

bool same(const char *one, const char *other)
{
    return one && other ? strcmp(one, other) == 0 : one == other;
}

bool begins(const char *string, const char *prefix)
{
    return strncmp(string, prefix, strlen(prefix)) == 0;
}

bool parse_number(const char *string, uint64_t most, uint64_t *number)
{
    size_t digits = strspn(string, "0123456789");
    *number = strtoull(string, NULL, 10);
    return digits && !string[digits] && *number <= most;
}

const char *quoted(const char *string)
{
    const char *result = "\"";
    for (const unsigned char *at = (const unsigned char *)string; *at; at++) {
        if (*at < ' ' || *at > '~')
            append(&result, "\\%03o", *at);
        else
            append(&result, "%s%c", strchr("\"\\?", *at) ? "\\" : "", *at);
    }
    return text("%s\"", result);
}

/* FNV-1a, with the NUL, so that the ends of strings count. */
uint64_t hash_text(uint64_t hash, const char *string)
{
    do
        hash = (hash ^ (unsigned char)*string) * UINT64_C(0x100000001b3);
    while (*string++);
    return hash;
}

char *read_file(const char *path, size_t most_bytes, size_t *size)
{
    struct stat status;
    if (stat(path, &status) != 0)
        stop("cannot read %s: %s", path, strerror(errno));
    if (!S_ISREG(status.st_mode))
        stop("%s is not a regular file", path);
    if ((uint64_t)status.st_size > most_bytes)
        stop("%s is larger than the limit of %zu MiB", path, most_bytes >> 20);
    FILE *file = fopen(path, "rb");
    if (!file)
        stop("cannot read %s: %s", path, strerror(errno));
    char *bytes = zeroed(status.st_size);
    *size = fread(bytes, 1, status.st_size, file);
    if (ferror(file))
        stop("cannot read %s: %s", path, strerror(errno));
    fclose(file);
    return bytes;
}

void make_folders_above(const char *path)
{
    for (const char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/'))
        mkdir(text("%.*s", (int)(slash - path), path), 0777);
}

void write_file(const char *path, const char *bytes, size_t size)
{
    make_folders_above(path);
    const char *draft = text("%s.%ld.part", path, (long)getpid());
    FILE *file = fopen(draft, "wbx");
    if (!file)
        stop("cannot write %s: %s", path, strerror(errno));
    bool is_whole = fwrite(bytes, 1, size, file) == size;
    if (fclose(file) != 0 || !is_whole || rename(draft, path) != 0) {
        int cause = errno;
        unlink(draft);
        stop("cannot write %s: %s", path, strerror(cause));
    }
}

/* An outgrown array is kept, so a list may grow while EACH goes through its earlier items. */
void list_add(struct list *list, const void *item)
{
    if ((list->count & (list->count - 1)) == 0) {
        void **items = (void **)zeroed((2 * list->count + 1) * sizeof *items);
        for (size_t i = 0; i < list->count; i++)
            items[i] = list->items[i];
        list->items = items;
    }
    list->items[list->count++] = (void *)item;
}

bool list_has(const struct list *list, const void *item)
{
    EACH (void, other, *list)
        if (other == item)
            return true;
    return false;
}

bool list_has_text(const struct list *list, const char *string)
{
    EACH (char, other, *list)
        if (same(other, string))
            return true;
    return false;
}

const char *list_join(const struct list *list, const char *separator)
{
    const char *result = "";
    for (size_t i = 0; i < list->count; i++)
        append(&result, "%s%s", i ? separator : "", (const char *)list->items[i]);
    return result;
}

struct pair {
    const char *key;
    const void *value;
};

static int by_key(const void *one, const void *other)
{
    return strcmp(((const struct pair *)one)->key, ((const struct pair *)other)->key);
}

void *map_get(const struct map *map, const char *key)
{
    struct pair wanted = {key, NULL};
    struct pair **found = (struct pair **)tfind(&wanted, &map->tree, by_key);
    return found ? (void *)(*found)->value : NULL;
}

void map_set(struct map *map, const char *key, const void *value)
{
    struct pair *pair = zeroed(sizeof *pair);
    pair->key = key;
    struct pair **found = (struct pair **)tsearch(pair, &map->tree, by_key);
    if (!found)
        stop("out of memory");
    (*found)->value = value;
}
