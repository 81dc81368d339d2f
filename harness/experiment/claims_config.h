/* From an experiment's `claims` to the document that its run folder keeps (docs/claims.md). */
#ifndef HARNESS_EXPERIMENT_CLAIMS_CONFIG_H
#define HARNESS_EXPERIMENT_CLAIMS_CONFIG_H

#include <jansson.h>

#include "harness/experiment/section.h"

/* Leaves *document alone if the experiment names no claims. The caller frees it, even on failure.
 */
bool claims_config_read(const struct section *experiment, json_t **document);

#endif
