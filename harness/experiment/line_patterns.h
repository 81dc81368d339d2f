/* Regular expressions that pick lines of an app's output, as under `ignore` and `checksums`. */
#ifndef HARNESS_EXPERIMENT_LINE_PATTERNS_H
#define HARNESS_EXPERIMENT_LINE_PATTERNS_H

#include <regex.h>

#include "harness/experiment/section.h"

struct line_patterns {
    struct words texts;
    regex_t *compiled;
};

bool line_patterns_read(const struct section *section, const char *key,
                        struct line_patterns *patterns);

/* Whether any of them matches. The line has no line end. */
bool line_patterns_match(struct line_patterns patterns, const char *line);

/* Frees what the pool does not hold, even after a failed read. */
void line_patterns_release(struct line_patterns patterns);

#endif
