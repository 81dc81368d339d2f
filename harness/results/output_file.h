/* Writing files that a reader sees whole or not at all. */
#ifndef HARNESS_RESULTS_OUTPUT_FILE_H
#define HARNESS_RESULTS_OUTPUT_FILE_H

#include "harness/base/error.h"

#include <stdio.h>

struct output_file {
    FILE *stream;
    char *path, *draft_path;
};

bool output_file_open(struct output_file *file, const char *folder, const char *name,
                      struct error *error);

/* Each of these closes the file. A commit that fails leaves the earlier file as it was. */
bool output_file_commit(struct output_file *file, struct error *error);
void output_file_discard(struct output_file *file);

#endif
