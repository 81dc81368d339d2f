#include "harness/base/pool.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/base/alloc.h"

void *pool_keep(struct pool *pool, void *block)
{
    pool->blocks = alloc_one_more(pool->blocks, pool->count, sizeof *pool->blocks);
    pool->blocks[pool->count++] = block;
    return block;
}

void *pool_zeroed(struct pool *pool, size_t count, size_t size)
{
    return pool_keep(pool, alloc_zeroed(count, size));
}

char *pool_printf(struct pool *pool, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    size_t size = length < 0 ? 1 : (size_t)length + 1;
    char *text = pool_zeroed(pool, size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

void pool_free(struct pool *pool)
{
    for (size_t i = 0; i < pool->count; i++)
        free(pool->blocks[i]);
    free(pool->blocks);
    *pool = (struct pool){0};
}

void words_add(struct pool *pool, struct words *words, const char *word)
{
    /* There is room up to the next power of two, and for the NULL after that. */
    if ((words->count & (words->count - 1)) == 0) {
        const char **items = pool_zeroed(pool, 2 * words->count + 2, sizeof *items);
        for (size_t i = 0; i < words->count; i++)
            items[i] = words->items[i];
        words->items = items;
    }
    words->items[words->count++] = word;
}

struct words words_split(struct pool *pool, const char *text, const char *separators)
{
    struct words words = {0};
    char *rest = pool_printf(pool, "%s", text);
    for (char *word; (word = strsep(&rest, separators));)
        if (*word)
            words_add(pool, &words, word);
    return words;
}

char *words_join(struct pool *pool, struct words words, const char *separator)
{
    size_t size = 1;
    for (size_t i = 0; i < words.count; i++)
        size += strlen(words.items[i]) + strlen(separator);
    char *text = pool_zeroed(pool, size, 1);
    char *end = text;
    for (size_t i = 0; i < words.count; i++)
        end = stpcpy(stpcpy(end, i ? separator : ""), words.items[i]);
    return text;
}

size_t words_find(struct words words, const char *word)
{
    size_t i = 0;
    while (i < words.count && strcmp(words.items[i], word) != 0)
        i++;
    return i;
}
