/* What runs when. Each answer depends on the arguments alone, so any round can be made again. */
#ifndef HARNESS_EXPERIMENT_SCHEDULE_H
#define HARNESS_EXPERIMENT_SCHEDULE_H

#include <stddef.h>
#include <stdint.h>

enum {
    MAX_PADDING_BYTES = 4095, /* moves the stack through a whole page */
    MAX_BUDGETED_ROUNDS = 400,
};

/* Fills `order` with a permutation of 0 to count - 1. Each app and input has its own. */
void schedule_order(uint64_t seed, unsigned round, const char *app, const char *input,
                    size_t *order, size_t count);

/* Bytes added to the environment of every run of this round. */
size_t schedule_padding(uint64_t seed, unsigned round);

/* As many rounds as fit, from MIN_ROUNDS to MAX_BUDGETED_ROUNDS. */
unsigned schedule_rounds(int64_t available_ns, int64_t round_ns);

#endif
