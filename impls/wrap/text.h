/* Strings, lists and maps. They last as long as the program, which is one short job. */
#ifndef MEMO_WRAP_TEXT_H
#define MEMO_WRAP_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MOST_FILE_BYTES (64 << 20)

/* Prints the message, and exits with status 2. */
_Noreturn void stop(const char *format, ...) __attribute__((format(printf, 1, 2)));

void *zeroed(size_t bytes) __attribute__((returns_nonnull));
char *text(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));
void append(const char **to, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool same(const char *one, const char *other);
bool begins(const char *string, const char *prefix);
/* Digits alone, up to `most`. */
bool parse_number(const char *string, uint64_t most, uint64_t *number);
/* As a string literal of C. */
const char *quoted(const char *string);
uint64_t hash_text(uint64_t hash, const char *string);

/* A whole file, with a NUL after it. */
char *read_file(const char *path, size_t most_bytes, size_t *size);
void make_folders_above(const char *path);
/* Makes the folders above it, and replaces what is there without writing through a link. */
void write_file(const char *path, const char *bytes, size_t size);

struct list {
    void **items;
    size_t count;
};

void list_add(struct list *list, const void *item);
bool list_has(const struct list *list, const void *item);
bool list_has_text(const struct list *list, const char *string);
const char *list_join(const struct list *list, const char *separator);

#define EACH(type, item, list)                                                                     \
    for (type **item##_at = (type **)(list).items, **item##_end = item##_at + (list).count, *item; \
         item##_at != item##_end && (item = *item##_at, true); item##_at++)

struct map {
    void *tree;
};

void *map_get(const struct map *map, const char *key);
void map_set(struct map *map, const char *key, const void *value);

#endif
