/* A paper's figures, from configs/published (docs/claims.md). */
#ifndef HARNESS_EXPERIMENT_PAPER_H
#define HARNESS_EXPERIMENT_PAPER_H

#include <jansson.h>

#include "harness/experiment/section.h"

#define CLAIMS_CONFIG_VERSION 1 /* of the file of a paper, and of a file of claims */
#define WORDS_UNIT "words"      /* of a column whose cells are no figures */

/*
 * Reads the paper that `entry` names, unless `papers` holds it already, and appends it there and
 * its curves to `curves`. The result belongs to `papers`.
 */
const json_t *paper_load(struct pool *pool, const struct node *entry, json_t *papers,
                         json_t *curves, struct error *error);

/* The object in `list` whose "id" is `id`. The error offers the nearest. */
const json_t *paper_find(const json_t *list, const char *what, const char *id,
                         const struct node *place, struct error *error);

/* A value of this column as baseline / variant. NaN if the column holds no such thing. */
double paper_ratio(const json_t *column, double value);

/* The number in "1,234.5", "-2.14%" or "0.98 ± 0.01". */
bool paper_number(const char *printed, double *value);

/* Copies the texts of these keys (NULL ends them) into `object`. The first `needed` must exist. */
bool section_copy(const struct section *section, const char *what, const char *const *keys,
                  size_t needed, json_t *object);

#endif
