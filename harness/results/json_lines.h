/* Reads a file that holds one JSON document a line. */
#ifndef HARNESS_RESULTS_JSON_LINES_H
#define HARNESS_RESULTS_JSON_LINES_H

#include <jansson.h>
#include <stdio.h>

#include "harness/base/error.h"

struct json_lines {
    size_t line; /* the one that was read last, from 1 */
    bool torn;   /* it is the file's last, and invalid in a way that a kill explains */

    /* The reader's own. */
    FILE *file;
    char *text;
    json_t *document;
};

bool json_lines_open(struct json_lines *lines, const char *path, int most_mib, struct error *error);
void json_lines_close(struct json_lines *lines);

/*
 * Gives the next line that is not empty, or NULL at the end. The document lasts until the next
 * call. An error gives the cause, and neither the file nor the line.
 */
bool json_lines_next(struct json_lines *lines, json_t **document, struct error *error);

#endif
