/* The builds and generated inputs of one app. Each is made once, when it is first needed. */
#ifndef HARNESS_EXPERIMENT_STOCK_H
#define HARNESS_EXPERIMENT_STOCK_H

#include "harness/experiment/experiment.h"
#include "harness/experiment/trial.h"

struct stock;

/* It lives as long as the workspace. */
struct stock *stock_new(struct workspace *workspace, const struct experiment *experiment,
                        const struct app *app);

/* Why this variant cannot be measured on the app here, or NULL. */
const char *stock_obstacle(struct stock *stock, const struct variant *variant);

/* What the input requires and the machine lacks, or NULL. */
const char *stock_input_lack(struct stock *stock, const struct input *input);

/* Built, and trained if the variant trains. */
const struct build *stock_build(struct stock *stock, const struct variant *variant);

const struct staged_input *stock_input(struct stock *stock, const struct input *input,
                                       struct error *error);

#endif
