/* What `run` and `reproduce` share: their options, and how they end. */
#ifndef HARNESS_CLI_MEASURING_H
#define HARNESS_CLI_MEASURING_H

#include "harness/experiment/measure.h"

enum measuring_option {
    OPTION_OUT = 1 << 0,
    OPTION_BUDGET = 1 << 1,
    OPTION_ROUNDS = 1 << 2,
    OPTION_SEED = 1 << 3,
    OPTION_SIZE = 1 << 4,
    OPTION_SMOKE = 1 << 5,
    OPTION_FULL = 1 << 6,
    OPTION_PIN = 1 << 7,
    OPTION_RESUME = 1 << 8,
    OPTION_DRY_RUN = 1 << 9,
    OPTION_SHARD = 1 << 10,
    OPTION_APP = 1 << 11,
    OPTION_INPUT = 1 << 12,
    OPTION_VARIANT = 1 << 13,
    OPTION_FILTERS = OPTION_APP | OPTION_INPUT | OPTION_VARIANT,
};

enum {
    MAX_FILTERS = 200
};

struct measuring_options {
    unsigned given; /* of enum measuring_option */
    const char *operand;
    const char *out;
    int64_t budget_ns;
    long long rounds, seed;
    enum size size;
    struct selection shard; /* without its filters */
    struct {
        enum filter_kind kind;
        const char *names;
    } filters[MAX_FILTERS];
    size_t filter_count;
};

/* Takes the `accepted` options, and at most one operand. */
bool measuring_parse(int argc, char **argv, unsigned accepted, struct measuring_options *options,
                     struct error *error);

/* The command line wins over the file. */
void measuring_apply(const struct measuring_options *options, struct experiment *experiment);

/* Prints the plan and stops the launcher. Returns the exit status. */
int measuring_dry_run(const char *command, const struct measuring_options *options,
                      const struct experiment *experiment);

/* Closes the measurement and stops the launcher. If `ok`, prints the table and draws the report;
 * else prints the error. Returns the exit status. */
int measuring_finish(const char *command, struct measurement *measurement, bool ok,
                     struct error *error);

#endif
