/* A run to and from the JSON of run.json. */
#ifndef HARNESS_RESULTS_RUN_JSON_H
#define HARNESS_RESULTS_RUN_JSON_H

#include "harness/results/json_fault.h"
#include "harness/results/run.h"

#define RUN_FORMAT "memobench-run"
#define RUN_FORMAT_VERSION 1

json_t *run_to_json(const struct run *run);

/* Checks all that the summary and the page rely on. */
struct run *run_from_json(json_t *document, struct json_fault *fault);

#endif
