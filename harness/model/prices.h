/* What a calibration says that one mechanism and strategy cost. A price that it lacks is NaN. */
#ifndef HARNESS_MODEL_PRICES_H
#define HARNESS_MODEL_PRICES_H

#include <jansson.h>

struct price_list {
    const json_t *calibration;
    const char *mechanism, *strategy;
};

/* The whole call. `order` is "in-order" or "random"; `entries` are of 16 bytes. */
double price_of_hit_ns(const struct price_list *list, const char *order, double entries);

/* On top of the function. */
double price_of_miss_ns(const struct price_list *list, double entries);
double price_of_bypass_ns(const struct price_list *list);

/* A figure of the machine itself, such as "mispredict_ns". */
double price_of(const struct price_list *list, const char *key);

/* What a hit in no order adds where the program waits for it: its latency less its throughput. */
double price_of_wait_ns(const struct price_list *list, double entries);

/* The branch, and the wait for the entry that decides it, which a foreseen branch overlaps. */
double price_of_misprediction_ns(const struct price_list *list, double entries);

/* How much of a call this long the core overlaps with others, beyond what it does of any call. */
double overlap_ns(const json_t *calibration, double call_ns);

/*
 * How far a program waits for a function's results: 0 if a call costs it the calibrated throughput
 * time, and 1 if the latency. It is 0 for a function that was not calibrated.
 */
double exposure_of(const json_t *calibration, const char *function, double call_ns);

#endif
