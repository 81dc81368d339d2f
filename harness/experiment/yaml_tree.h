/* A YAML file as a tree whose nodes know their place. Every scalar is text. */
#ifndef HARNESS_EXPERIMENT_YAML_TREE_H
#define HARNESS_EXPERIMENT_YAML_TREE_H

#include "harness/base/error.h"
#include "harness/base/pool.h"

enum node_kind {
    NODE_EMPTY, /* nothing, `~` or `null` */
    NODE_TEXT,
    NODE_LIST,
    NODE_MAP,
};

struct node {
    enum node_kind kind;
    const char *path;
    size_t line;
    const char *text;
    const struct node **items; /* a list's items, or a map's values */
    const struct node **keys;  /* of a map: distinct texts, with `<<` already merged */
    size_t count;
    size_t expanded_bytes; /* about what it would take with every alias written out */
    unsigned levels_below; /* likewise */
};

const struct node *yaml_tree_read(struct pool *pool, const char *path, struct error *error);

/* For `return fail_at(error, node, "...");`: puts "file:line: " before the message. */
#define fail_at(error, node, ...) (error_set(error, __VA_ARGS__), node_blame(node, error), false)

void node_blame(const struct node *node, struct error *error);

#endif
