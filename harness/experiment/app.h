/* An app and its inputs, as a config describes them (docs/configs.md). NULL means "not given". */
#ifndef HARNESS_EXPERIMENT_APP_H
#define HARNESS_EXPERIMENT_APP_H

#include <stdint.h>

#include "harness/experiment/line_patterns.h"
#include "harness/experiment/requirement.h"

enum size {
    SIZE_TEST,
    SIZE_DEFAULT,
    SIZE_FULL,
    SIZE_TRAIN, /* an input's alone: it is never measured */
};

extern const char *const size_names[]; /* those that can be measured; NULL ends them */

struct input {
    const char *name, *about;
    enum size size;
    const char *args, *generate; /* shell text */
    const char *prepare;         /* replaces the app's */
    const char *stdin_path;      /* not yet expanded */
    struct requirements requirements;
};

struct app {
    const char *name, *about;
    const char *folder;      /* absolute: that of the file which describes it */
    bool has_own_file;       /* so `folder` holds the app and little else */
    const char *source;      /* absolute */
    const char *source_text; /* as written, for each tree to expand */
    const char *source_lack; /* why a source that `requires` guards is not there */
    enum language language;
    const char *build, *generator, *prepare, *run;
    const char *prebuilt; /* a folder of programs that stand in for `build` and `generator` */
    struct words outputs; /* patterns, not yet expanded */
    struct line_patterns ignore;
    struct line_patterns checksums; /* ignored only under a tolerance */
    struct requirements requirements;
    int64_t timeout_ns;
    struct input *inputs; /* at least one */
    size_t input_count;
};

/* `entry` is an item of an experiment's `apps`: a shipped app's name, a path, or a map. */
bool app_read(struct pool *pool, const struct node *entry, struct app *app, struct error *error);

/* Frees what the pool does not hold, even after a failed app_read. */
void app_release(struct app *app);

/* `wanted` if the app has inputs of that size, else the default size. */
enum size app_size(const struct app *app, enum size wanted);

/* The first input of the smallest size that can be measured. */
const struct input *app_smallest_input(const struct app *app);

#endif
