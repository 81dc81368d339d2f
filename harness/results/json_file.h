/* Reads the JSON files of a run folder, as an editor may have saved them. */
#ifndef HARNESS_RESULTS_JSON_FILE_H
#define HARNESS_RESULTS_JSON_FILE_H

#include <jansson.h>
#include <stdio.h>

#include "harness/base/error.h"

/* Opens UTF-8 text, after its byte order mark. A pipe or a device, which might never end, is
 * refused. NULL on error. */
FILE *json_file_open(const char *path, int most_mib, struct error *error);

/* The file's one document, in which no object has a key twice. NULL on error. */
json_t *json_file_read(const char *path, int most_mib, struct error *error);

#endif
