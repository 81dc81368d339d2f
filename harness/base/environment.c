#include "harness/base/environment.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

struct words environment_inherit(struct pool *pool)
{
    struct words environment = {0};
    for (char **entry = environ; *entry; entry++)
        words_add(pool, &environment, *entry);
    return environment;
}

struct words environment_copy(struct pool *pool, struct words environment)
{
    struct words copy = {0};
    for (size_t i = 0; i < environment.count; i++)
        words_add(pool, &copy, environment.items[i]);
    return copy;
}

static size_t find(struct words environment, const char *name)
{
    size_t length = strlen(name);
    size_t i = 0;
    while (i < environment.count &&
           (strncmp(environment.items[i], name, length) || environment.items[i][length] != '='))
        i++;
    return i;
}

const char *environment_get(struct words environment, const char *name)
{
    size_t i = find(environment, name);
    return i < environment.count ? environment.items[i] + strlen(name) + 1 : NULL;
}

void environment_set(struct pool *pool, struct words *environment, const char *name,
                     const char *value)
{
    size_t i = find(*environment, name);
    if (i < environment->count) {
        environment->items[i] = environment->items[--environment->count];
        environment->items[environment->count] = NULL;
    }
    if (value)
        words_add(pool, environment, pool_printf(pool, "%s=%s", name, value));
}

size_t variable_name_length(const char *text)
{
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_')
        length++;
    return isdigit((unsigned char)text[0]) ? 0 : length;
}

const char *variable_take(struct pool *pool, const char **text)
{
    if (**text != '$')
        return NULL;
    bool braced = (*text)[1] == '{';
    const char *name = *text + 1 + braced;
    size_t length = variable_name_length(name);
    if (length == 0 || (braced && name[length] != '}'))
        return NULL;
    *text = name + length + braced;
    return memcpy(pool_zeroed(pool, length + 1, 1), name, length);
}

const char *environment_expand(struct pool *pool, struct words environment, const char *text,
                               struct error *error)
{
    struct words pieces = {0};
    while (*text) {
        const char *name = variable_take(pool, &text);
        const char *piece;
        if (name) {
            piece = environment_get(environment, name);
            if (!piece) {
                error_set(error, "the variable %s is not set", name);
                return NULL;
            }
        } else {
            size_t length = 1 + strcspn(text + 1, "$");
            piece = memcpy(pool_zeroed(pool, length + 1, 1), text, length);
            text += length + (strncmp(text, "$$", 2) == 0);
        }
        words_add(pool, &pieces, piece);
    }
    return words_join(pool, pieces, "");
}
