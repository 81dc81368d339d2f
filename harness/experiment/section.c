#include "harness/experiment/section.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>
#include <strings.h>

#include "harness/base/duration.h"
#include "harness/base/nearest.h"
#include "harness/base/number.h"
#include "harness/base/shell.h"

enum {
    MAX_NAME_BYTES = 100,
    MAX_TEXT_BYTES = 60000, /* two, joined, still fit the kernel's limit for one argument */
};

bool section_check(const struct section *section, const char *what, const char *const *known)
{
    const struct node *map = section->map;
    if (map->kind != NODE_MAP)
        return fail_at(section->error, map, "%s must be lines of 'key: value', such as '%s: ...'",
                       what, known[0]);
    for (size_t i = 0; i < map->count; i++) {
        struct nearest nearest = {.word = map->keys[i]->text};
        const char *const *key = known;
        for (; *key && strcmp(*key, nearest.word) != 0; key++)
            nearest_offer(&nearest, *key);
        if (!*key)
            return fail_at(section->error, map->keys[i], "unknown key '%.100s' in %s%s",
                           nearest.word, what, nearest_hint(&nearest));
    }
    return true;
}

const struct node *section_node(const struct section *section, const char *key)
{
    const struct node *map = section->map;
    for (size_t i = 0; i < map->count; i++)
        if (strcmp(map->keys[i]->text, key) == 0 && map->items[i]->kind != NODE_EMPTY)
            return map->items[i];
    return NULL;
}

bool section_require(const struct section *section, const char *key, const char *what)
{
    const struct node *node = section_node(section, key);
    if (node && (node->kind == NODE_TEXT ? node->text[strspn(node->text, " \t\n")] != '\0'
                                         : node->count > 0))
        return true;
    return fail_at(section->error, node ? node : section->map, "%s needs a value for '%s'", what,
                   key);
}

static bool node_text(const struct section *section, const struct node *node, const char *key,
                      const char **text)
{
    if (node->kind == NODE_LIST || node->kind == NODE_MAP)
        return fail_at(section->error, node,
                       "'%s' takes text here, not a %s (quote text that holds ': ' or begins "
                       "with a bracket)",
                       key, node->kind == NODE_LIST ? "list" : "map");
    if (strlen(node->text) > MAX_TEXT_BYTES)
        return fail_at(section->error, node, "'%s' is longer than the limit of %d bytes", key,
                       MAX_TEXT_BYTES);
    *text = node->text;
    return true;
}

bool section_text(const struct section *section, const char *key, const char **text)
{
    const struct node *node = section_node(section, key);
    if (!node)
        return true;
    if (!node_text(section, node, key, text))
        return false;
    int length = (int)strlen(*text);
    while (length > 0 && (*text)[length - 1] == '\n')
        length--;
    *text = pool_printf(section->pool, "%.*s", length, *text);
    return true;
}

bool section_name(const struct section *section, const char *key, const char **name)
{
    const struct node *node = section_node(section, key);
    if (!node)
        return true;
    if (!section_text(section, key, name))
        return false;
    bool valid = **name && strlen(*name) <= MAX_NAME_BYTES;
    for (const char *at = *name; *at; at++)
        valid = valid && *at != '/' && !iscntrl((unsigned char)*at);
    return valid ||
           fail_at(section->error, node, "'%s' must be 1 to %d bytes on one line, with no /", key,
                   MAX_NAME_BYTES);
}

struct node section_list(const struct section *section, const char *key)
{
    const struct node *node = section_node(section, key);
    if (node && node->kind == NODE_LIST)
        return *node;
    const struct node **items = pool_zeroed(section->pool, 1, sizeof(struct node *));
    items[0] = node;
    return (struct node){.kind = NODE_LIST, .items = items, .count = node ? 1 : 0};
}

bool section_words(const struct section *section, const char *key, struct words *words)
{
    struct node list = section_list(section, key);
    for (size_t i = 0; i < list.count; i++) {
        const char *word;
        if (!node_text(section, list.items[i], key, &word))
            return false;
        if (!*word)
            return fail_at(section->error, list.items[i], "an item of '%s' is empty", key);
        words_add(section->pool, words, word);
    }
    return true;
}

bool section_arguments(const struct section *section, const char *key, const char **text)
{
    const struct node *list = section_node(section, key);
    if (!list || list->kind != NODE_LIST)
        return section_text(section, key, text);
    struct words quoted = {0};
    for (size_t i = 0; i < list->count; i++) {
        const char *word;
        if (!node_text(section, list->items[i], key, &word))
            return false;
        /* Of all variables, only the generated file has no other way into a list. */
        bool is_input = strcmp(word, "$INPUT") == 0 || strcmp(word, "${INPUT}") == 0;
        words_add(section->pool, &quoted, is_input ? word : shell_quote(section->pool, word));
    }
    *text = words_join(section->pool, quoted, " ");
    return true;
}

bool section_number(const struct section *section, const char *key, long long least, long long most,
                    long long *number)
{
    const char *text = NULL;
    if (!section_text(section, key, &text))
        return false;
    return !text || number_parse(text, least, most, number) ||
           fail_at(section->error, section_node(section, key),
                   "'%s' must be a whole number from %lld to %lld, not '%.100s'", key, least, most,
                   text);
}

bool section_duration(const struct section *section, const char *key, int64_t *span_ns)
{
    const char *text = NULL;
    if (!section_text(section, key, &text))
        return false;
    return !text || duration_parse(text, span_ns) ||
           fail_at(section->error, section_node(section, key),
                   "'%s' must be " DURATION_EXAMPLES ", not '%.100s'", key, text);
}

bool node_choice(const struct node *node, const char *what, const char *const *choices,
                 unsigned *choice, struct error *error)
{
    if (node->kind != NODE_TEXT)
        return fail_at(error, node, "a %s is one word, such as '%s'", what, choices[0]);
    struct nearest nearest = {.word = node->text};
    for (unsigned i = 0; choices[i]; i++) {
        if (strcasecmp(node->text, choices[i]) == 0) {
            *choice = i;
            return true;
        }
        nearest_offer(&nearest, choices[i]);
    }
    return fail_at(error, node, "unknown %s '%.100s'%s", what, node->text, nearest_hint(&nearest));
}

bool section_choice(const struct section *section, const char *key, const char *const *choices,
                    unsigned *choice)
{
    const struct node *node = section_node(section, key);
    return !node || node_choice(node, key, choices, choice, section->error);
}

bool section_version(const struct section *section, long long newest)
{
    long long version = newest;
    if (section->map->kind == NODE_MAP && !section_number(section, "version", 1, INT_MAX, &version))
        return false;
    return version <= newest || fail_at(section->error, section_node(section, "version"),
                                        "version %lld needs a newer memobench", version);
}
