/* The table of figures by function. */
#ifndef HARNESS_TRY_FIGURES_H
#define HARNESS_TRY_FIGURES_H

#include <jansson.h>

/* Over the functions that have the figure. */
double try_total(json_t *functions, const char *key);

void try_add_count(json_t *functions, const char *name, const char *key, double count);

/* Timed calls overstate cheap functions; scales the shares down if they add up to more than 1. */
void try_fit_shares(json_t *functions);

#endif
