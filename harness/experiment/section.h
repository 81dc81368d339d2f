/*
 * Typed values from a section of a config: one YAML map. A key that is absent or empty leaves its
 * result as it was, so that holds the default. Every error names the file, the line and the key.
 */
#ifndef HARNESS_EXPERIMENT_SECTION_H
#define HARNESS_EXPERIMENT_SECTION_H

#include <stdint.h>

#include "harness/experiment/yaml_tree.h"

struct section {
    struct pool *pool;
    struct error *error;
    const struct node *map;
};

/* Checks that this is a map of `known` keys (NULL ends them). `what` is, say, "an app". */
bool section_check(const struct section *section, const char *what, const char *const *known);

/* Refuses a `version` above `newest`. It comes first, as a newer file's keys would be unknown. */
bool section_version(const struct section *section, long long newest);

/* NULL when the key is absent or empty. */
const struct node *section_node(const struct section *section, const char *key);

bool section_require(const struct section *section, const char *key, const char *what);

/* Without the final line ends that YAML's `|` and `>` leave. */
bool section_text(const struct section *section, const char *key, const char **text);

/* A name that may stand in a table: up to 100 bytes, and no slash or control character. */
bool section_name(const struct section *section, const char *key, const char **name);

/* A list, where one item alone may stand for a list of one. An absent key gives no items. */
struct node section_list(const struct section *section, const char *key);

/* Such a list, of texts. */
bool section_words(const struct section *section, const char *key, struct words *words);

/* Shell text, or a list whose items are quoted word by word. */
bool section_arguments(const struct section *section, const char *key, const char **text);

bool section_number(const struct section *section, const char *key, long long least, long long most,
                    long long *number);
bool section_duration(const struct section *section, const char *key, int64_t *span_ns);

/* The index in `choices` (NULL ends them) of the node's text, in any case. */
bool node_choice(const struct node *node, const char *what, const char *const *choices,
                 unsigned *choice, struct error *error);
bool section_choice(const struct section *section, const char *key, const char *const *choices,
                    unsigned *choice);

#endif
