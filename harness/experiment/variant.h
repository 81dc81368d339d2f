/* A variant, as a config describes it (docs/configs.md). NULL means "not given". */
#ifndef HARNESS_EXPERIMENT_VARIANT_H
#define HARNESS_EXPERIMENT_VARIANT_H

#include "harness/experiment/app.h"
#include "harness/experiment/tolerance.h"

#define PLAIN_VARIANT "plain"

struct variant {
    const char *name, *about;
    const char *folder; /* absolute: that of the file which describes it */
    /* Variables in these are expanded for each build. */
    struct by_language compiler, flags;
    const char *libs;
    struct words env_names, env_values;
    struct by_language omitted_flags; /* wildcards, parted by blanks */
    const char *transform, *train, *model;
    struct tolerance tolerance;
    unsigned languages; /* a bit for each enum language */
    struct requirements requirements;

    const struct node *baseline_name; /* NULL for the plain variant, which has no baseline */
    const struct variant *baseline;   /* set by the experiment; NULL unless it lists this one */
    bool is_confined;                 /* to own_apps; see extension.h */
    struct words own_apps;
};

/* `entry` is an item of an experiment's `variants`: a shipped variant's name, a path, or a map. */
bool variant_read(struct pool *pool, const struct node *entry, struct variant *variant,
                  struct error *error);

/* Whether it sets a compiler, flags or libraries. */
bool variant_changes_toolchain(const struct variant *variant);

/* False for a variant that is an environment alone, and so shares the plain build. */
bool variant_changes_build(const struct variant *variant);

#endif
