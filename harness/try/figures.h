/* The table of figures by function, and the lines of JSON that our libraries write. */
#ifndef HARNESS_TRY_FIGURES_H
#define HARNESS_TRY_FIGURES_H

#include <jansson.h>

/* NaN if it is absent. */
double try_figure(const json_t *figures, const char *key);

/* Over the functions that have the figure. */
double try_total(json_t *functions, const char *key);

void try_add_count(json_t *functions, const char *name, const char *key, double count);

/* Timed calls overstate cheap functions; scales the shares down if they add up to more than 1. */
void try_fit_shares(json_t *functions);

/* A new list: the objects of a file that has one a line. Empty if there is no file. */
json_t *try_read_lines(const char *path);

/* A new object: the counts of a MEMO_STATS file by function, summed over its processes. */
json_t *try_read_counts(const char *path);

#endif
