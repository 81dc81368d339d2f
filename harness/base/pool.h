/* Memory with one lifetime: all that a pool holds is freed together. A zeroed pool is empty. */
#ifndef HARNESS_BASE_POOL_H
#define HARNESS_BASE_POOL_H

#include <stddef.h>

struct pool {
    void **blocks;
    size_t count;
};

/* Takes over a block from malloc, or NULL, and returns it. */
void *pool_keep(struct pool *pool, void *block);

void *pool_zeroed(struct pool *pool, size_t count, size_t size) __attribute__((returns_nonnull));

char *pool_printf(struct pool *pool, const char *format, ...)
    __attribute__((format(printf, 2, 3), returns_nonnull));

void pool_free(struct pool *pool);

/* A list of strings whose array lies in a pool. Unless it is empty, items[count] is NULL. */
struct words {
    const char **items;
    size_t count;
};

void words_add(struct pool *pool, struct words *words, const char *word);

/* The pieces of `text` between any of the `separators`; none is empty. */
struct words words_split(struct pool *pool, const char *text, const char *separators);

char *words_join(struct pool *pool, struct words words, const char *separator);

/* The index of `word`, or words.count. */
size_t words_find(struct words words, const char *word);

#endif
