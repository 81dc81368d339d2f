/* The part of an experiment that one command measures: its filters, and its shard. */
#ifndef HARNESS_EXPERIMENT_SELECTION_H
#define HARNESS_EXPERIMENT_SELECTION_H

#include <jansson.h>

#include "harness/experiment/variant.h"

struct experiment;

enum filter_kind {
    FILTER_APP,
    FILTER_INPUT,
    FILTER_VARIANT,
    FILTER_KINDS,
};

/* A zeroed one selects everything. */
struct selection {
    struct words filters[FILTER_KINDS]; /* names or wildcards; none means all */
    long long shard, shard_count;       /* from 1; zero without shards */
};

/* "I/N" */
bool selection_parse_shard(const char *text, struct selection *selection, struct error *error);

/* A filter that matches nothing is a mistake. */
bool selection_check(const struct experiment *experiment, struct error *error);

bool selection_has_app(const struct selection *selection, const struct app *app);
bool selection_has_input(const struct selection *selection, const struct app *app,
                         const struct input *input);
bool selection_has_variant(const struct selection *selection, const struct variant *variant);

/* Shards take turns at families: a baseline that has none itself, and all below it, on one input.
 */
bool selection_has_family(const struct selection *selection, size_t family_number);

/* Adds "only" and "shard" to the experiment's description, where they apply. */
void selection_describe(const struct selection *selection, json_t *experiment);

#endif
