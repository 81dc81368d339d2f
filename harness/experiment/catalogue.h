/* From an item of `apps` or `variants` to the map that describes it. */
#ifndef HARNESS_EXPERIMENT_CATALOGUE_H
#define HARNESS_EXPERIMENT_CATALOGUE_H

#include "harness/experiment/yaml_tree.h"

/* The shipped NAME is the file FOLDER/NAME + SUFFIX of the installation. */
struct catalogue {
    const char *what;
    const char *folder, *suffix;
};

extern const struct catalogue shipped_apps, shipped_variants;

struct words catalogue_names(struct pool *pool, const struct catalogue *catalogue);

/* A map is returned as it is. Text is a shipped name, or a path from the folder of its file. */
const struct node *catalogue_resolve(struct pool *pool, const struct catalogue *catalogue,
                                     const struct node *entry, struct error *error);

#endif
