/* A run's output: its exit status, its standard output and its files, less the ignored lines. */
#ifndef HARNESS_EXPERIMENT_OUTPUT_H
#define HARNESS_EXPERIMENT_OUTPUT_H

#include <stdio.h>
#include <sys/stat.h>

#include "harness/experiment/app.h"

struct surveyed_file {
    const char *path;
    const char *name; /* the same in every build */
    size_t pattern;
    struct stat status;
};

struct output_files {
    struct surveyed_file *items; /* sorted by path */
    size_t count;
};

struct output {
    const struct app *app;
    struct words patterns; /* the app's `outputs`, expanded */
    const char *folder;
    const char *stdout_path;
    int exit_status;
    struct output_files files; /* those that the run wrote */
};

/* Call before a run. A file that it then leaves untouched is not its output: that would be what
 * another variant wrote. Nothing is deleted, for the file may be the user's only copy. */
struct output_files output_survey(struct pool *pool, const struct output *output);

/* Call after the run, to fill in output->files. */
void output_find_written(struct pool *pool, struct output *output, struct output_files before);

/* The first of the app's `outputs` for which nothing was written, or NULL. */
const char *output_missing(const struct output *output);

bool output_digest(const struct output *output, uint64_t *digest, struct error *error);

/* Writes the lines of a file that the app does not ignore. */
bool output_filter(const struct app *app, const char *path, FILE *copy, struct error *error);

#endif
