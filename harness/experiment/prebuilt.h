/* Apps that were built on another machine, for one that has no compiler (docs/arm.md). An app's
 * `prebuilt` folder holds a program for each build, named after its variant. */
#ifndef HARNESS_EXPERIMENT_PREBUILT_H
#define HARNESS_EXPERIMENT_PREBUILT_H

#include <jansson.h>

#include "harness/experiment/experiment.h"

#define PREBUILT_GENERATOR "generator.out" /* the program of the app's `generator` */
#define PREBUILT_TOOLCHAIN "toolchain.json"

/* The program's file name. Variants that leave the build alone share the plain one. */
const char *prebuilt_name(const struct variant *variant);

/* The path of that file, which need not exist. */
const char *prebuilt_path(struct pool *pool, const struct app *app, const char *name);

/* Adds the compilers and flags that built the app, if its folder tells; or why they cannot be read.
 */
void prebuilt_describe(struct pool *pool, const struct app *app, json_t *description);

#endif
