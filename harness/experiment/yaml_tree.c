#include "harness/experiment/yaml_tree.h"

#include <errno.h>
#include <string.h>
#include <yaml.h>

#include "harness/base/alloc.h"
#include "harness/base/files.h"

#define NO_BREAK_SPACE "\xc2\xa0"

enum {
    MAX_FILE_BYTES = 1 << 20,
    MAX_EXPANDED_BYTES = 4 << 20,
    MAX_DEPTH = 32,
    MAX_ITEMS = 1000, /* of one list or map, and anchors of one file */
    NODE_BYTES = 16,
};

struct reader {
    struct pool *pool;
    struct error *error;
    const char *path;
    const char *source;
    size_t source_bytes;
    size_t expanded_bytes;
    yaml_parser_t parser;
    yaml_event_t event;
    struct words anchors;
    const struct node *anchored[MAX_ITEMS];
};

void node_blame(const struct node *node, struct error *error)
{
    error_set(error, "%s:%zu: %s", node->path, node->line, error->message);
}

static bool fail_syntax(struct reader *reader)
{
    const yaml_parser_t *parser = &reader->parser;
    struct node place = {.path = reader->path, .line = parser->problem_mark.line + 1};
    const char *problem = parser->problem ? parser->problem : "out of memory";
    if (parser->error == YAML_READER_ERROR) {
        for (size_t i = 0; i < parser->problem_offset && i < reader->source_bytes; i++)
            place.line += reader->source[i] == '\n';
        return fail_at(reader->error, &place, "%s; save the file as UTF-8 text", problem);
    }
    const char *hint = "";
    if (strncmp(reader->source, "```", 3) == 0)
        hint = "; remove the ``` lines around the text";
    else if (strstr(reader->source, ":" NO_BREAK_SPACE) ||
             strstr(reader->source, "\n" NO_BREAK_SPACE))
        hint = "; the file has no-break spaces (U+00A0) where YAML needs ordinary ones";
    else if (strstr(problem, "cannot start any token") || strstr(problem, "tab character"))
        hint = "; indent with spaces, not tabs, and quote a value that begins with @, % or `";
    else if (strstr(problem, "mapping values are not allowed"))
        hint = "; check the indentation, quote a value that holds ': ', and begin a title with #";
    else if (parser->context && parser->context_mark.line != parser->problem_mark.line)
        hint = pool_printf(reader->pool, " (%s from line %zu)", parser->context,
                           parser->context_mark.line + 1);
    return fail_at(reader->error, &place, "not valid YAML: %s%s", problem, hint);
}

static bool next_event(struct reader *reader)
{
    yaml_event_delete(&reader->event);
    return yaml_parser_parse(&reader->parser, &reader->event) || fail_syntax(reader);
}

static bool charge(struct reader *reader, const struct node *place, size_t bytes)
{
    reader->expanded_bytes += bytes;
    return reader->expanded_bytes <= MAX_EXPANDED_BYTES ||
           fail_at(reader->error, place, "larger than the limit of %d MiB, aliases written out",
                   MAX_EXPANDED_BYTES >> 20);
}

static const struct node *find_key(const struct node *map, const char *name)
{
    for (size_t i = 0; i < map->count; i++)
        if (strcmp(map->keys[i]->text, name) == 0)
            return map->keys[i];
    return NULL;
}

static bool append(struct reader *reader, struct node *parent, const struct node *key,
                   const struct node *item)
{
    if (parent->count == MAX_ITEMS)
        return fail_at(reader->error, item, "more than the limit of %d items", MAX_ITEMS);
    parent->items = alloc_one_more(parent->items, parent->count, sizeof(struct node *));
    parent->keys = alloc_one_more(parent->keys, parent->count, sizeof(struct node *));
    parent->items[parent->count] = item;
    parent->keys[parent->count++] = key;
    if (parent->levels_below <= item->levels_below)
        parent->levels_below = item->levels_below + 1;
    return true;
}

/* `<<: *other` or `<<: [*one, *two]` supplies the keys that a map lacks. */
static bool merge(struct reader *reader, struct node *map, const struct node *sources)
{
    bool several = sources->kind == NODE_LIST;
    for (size_t s = 0; s < (several ? sources->count : 1); s++) {
        const struct node *source = several ? sources->items[s] : sources;
        if (source->kind != NODE_MAP)
            return fail_at(reader->error, source, "'<<' takes a map, or a list of maps");
        for (size_t i = 0; i < source->count; i++)
            if (!find_key(map, source->keys[i]->text) &&
                !append(reader, map, source->keys[i], source->items[i]))
                return false;
    }
    return true;
}

static bool read_node(struct reader *reader, unsigned depth, const struct node **result);

static bool read_list(struct reader *reader, struct node *list, unsigned depth)
{
    while (next_event(reader)) {
        if (reader->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        const struct node *item;
        if (!read_node(reader, depth + 1, &item) || !append(reader, list, NULL, item))
            break;
    }
    return false;
}

static bool read_map(struct reader *reader, struct node *map, unsigned depth)
{
    const struct node *merged = NULL;
    while (next_event(reader)) {
        if (reader->event.type == YAML_MAPPING_END_EVENT)
            return !merged || merge(reader, map, merged);
        const struct node *key, *value;
        if (!read_node(reader, depth + 1, &key))
            break;
        if (key->kind != NODE_TEXT)
            return fail_at(reader->error, key, "a key must be a word");
        const struct node *earlier = find_key(map, key->text);
        if (earlier)
            return fail_at(reader->error, key, "the key '%.100s' is already on line %zu", key->text,
                           earlier->line);
        if (!next_event(reader) || !read_node(reader, depth + 1, &value))
            break;
        if (strcmp(key->text, "<<") == 0 && !merged)
            merged = value;
        else if (!append(reader, map, key, value))
            break;
    }
    return false;
}

static bool read_scalar(struct reader *reader, struct node *node)
{
    const yaml_event_t *event = &reader->event;
    const char *text = (const char *)event->data.scalar.value;
    if (strlen(text) != event->data.scalar.length)
        return fail_at(reader->error, node, "text cannot hold a NUL character");
    /* YAML would silently drop the `!` of `run: ! grep x`. */
    if (event->data.scalar.tag && strcmp((char *)event->data.scalar.tag, YAML_STR_TAG) != 0)
        return fail_at(reader->error, node, "quote a value that begins with '!'");
    bool empty = event->data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
                 (!*text || strcmp(text, "~") == 0 || strcmp(text, "null") == 0);
    node->kind = empty ? NODE_EMPTY : NODE_TEXT;
    node->text = pool_printf(reader->pool, "%s", text);
    return charge(reader, node, event->data.scalar.length);
}

static bool check_depth(struct reader *reader, const struct node *place, unsigned depth)
{
    return depth <= MAX_DEPTH ||
           fail_at(reader->error, place, "nested deeper than the limit of %d", MAX_DEPTH);
}

static bool read_alias(struct reader *reader, const struct node *place, const struct node **result)
{
    const char *name = (const char *)reader->event.data.alias.anchor;
    for (size_t i = reader->anchors.count; i-- > 0;) {
        if (strcmp(reader->anchors.items[i], name) == 0) {
            *result = reader->anchored[i];
            return charge(reader, place, (*result)->expanded_bytes);
        }
    }
    return fail_at(reader->error, place, "no finished anchor '&%.100s' comes before", name);
}

static const yaml_char_t *anchor_of(const yaml_event_t *event)
{
    if (event->type == YAML_SCALAR_EVENT)
        return event->data.scalar.anchor;
    if (event->type == YAML_SEQUENCE_START_EVENT)
        return event->data.sequence_start.anchor;
    return event->data.mapping_start.anchor;
}

/* Reads the node that the current event begins. */
static bool read_node(struct reader *reader, unsigned depth, const struct node **result)
{
    struct node *node = pool_zeroed(reader->pool, 1, sizeof *node);
    node->path = reader->path;
    node->line = reader->event.start_mark.line + 1;
    *result = node;
    if (!check_depth(reader, node, depth))
        return false;
    if (reader->event.type == YAML_ALIAS_EVENT)
        return read_alias(reader, node, result) &&
               check_depth(reader, node, depth + (*result)->levels_below);

    const char *anchor = (const char *)anchor_of(&reader->event);
    if (anchor)
        anchor = pool_printf(reader->pool, "%s", anchor);
    size_t bytes_before = reader->expanded_bytes;
    bool ok;
    if (reader->event.type == YAML_SCALAR_EVENT) {
        ok = read_scalar(reader, node);
    } else {
        node->kind = reader->event.type == YAML_SEQUENCE_START_EVENT ? NODE_LIST : NODE_MAP;
        ok = (node->kind == NODE_LIST ? read_list : read_map)(reader, node, depth);
        pool_keep(reader->pool, node->items);
        pool_keep(reader->pool, node->keys);
    }
    if (!ok || !charge(reader, node, NODE_BYTES))
        return false;
    node->expanded_bytes = reader->expanded_bytes - bytes_before;

    if (anchor) {
        if (reader->anchors.count == MAX_ITEMS)
            return fail_at(reader->error, node, "more than the limit of %d anchors", MAX_ITEMS);
        reader->anchored[reader->anchors.count] = node;
        words_add(reader->pool, &reader->anchors, anchor);
    }
    return true;
}

static bool read_stream(struct reader *reader, const struct node **root)
{
    while (next_event(reader)) {
        if (reader->event.type == YAML_STREAM_END_EVENT)
            return *root || fail(reader->error, "%s:1: the file is empty", reader->path);
        if (reader->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        const struct node *document;
        if (!next_event(reader) || !read_node(reader, 1, &document))
            break;
        if (document->kind == NODE_EMPTY)
            continue;
        if (*root && (*root)->kind == NODE_TEXT)
            break;
        if (*root)
            return fail_at(reader->error, document, "a second document; remove the '---' above");
        *root = document;
    }
    /* A title above a comment or `---` is a whole document to YAML, which then blames the rest. */
    if (*root && (*root)->kind == NODE_TEXT && reader->parser.error != YAML_SCANNER_ERROR)
        return fail_at(reader->error, *root, "expected 'key: value'; begin a title with #");
    return false;
}

const struct node *yaml_tree_read(struct pool *pool, const char *path, struct error *error)
{
    struct reader reader = {.pool = pool, .error = error, .path = pool_printf(pool, "%s", path)};
    reader.source = file_read(pool, path, MAX_FILE_BYTES + 1, &reader.source_bytes);
    if (!reader.source) {
        error_set(error, "cannot read %s: %s", path, strerror(errno));
        return NULL;
    }
    if (reader.source_bytes > MAX_FILE_BYTES) {
        error_set(error, "%s: larger than the limit of %d MiB", path, MAX_FILE_BYTES >> 20);
        return NULL;
    }
    if (!yaml_parser_initialize(&reader.parser)) {
        error_set(error, "cannot read %s: out of memory", path);
        return NULL;
    }
    yaml_parser_set_input_string(&reader.parser, (const unsigned char *)reader.source,
                                 reader.source_bytes);
    const struct node *root = NULL;
    bool ok = read_stream(&reader, &root);
    yaml_event_delete(&reader.event);
    yaml_parser_delete(&reader.parser);
    return ok ? root : NULL;
}
