/* Checks the keys of a JSON object against a table, so that an error can name the key. */
#ifndef HARNESS_RESULTS_FIELDS_H
#define HARNESS_RESULTS_FIELDS_H

#include "harness/results/json_fault.h"

#include <jansson.h>

enum field_type {
    FIELD_TEXT,
    FIELD_BOOLEAN,
    FIELD_INTEGER,
    FIELD_COUNT,  /* an integer that is not negative */
    FIELD_ROUND,  /* a count that fits an int */
    FIELD_AMOUNT, /* any number that is not negative */
    FIELD_OBJECT,
    FIELD_LIST,
    FIELD_TEXT_LIST,
};

struct field {
    const char *key; /* NULL ends a table */
    enum field_type type;
    bool required;
};

/* Keys that the table lacks pass: a later release may have added them. Null counts as absent. */
bool fields_check(const json_t *object, const struct field *table, struct json_fault *fault);

/* NULL when absent. */
const char *field_text(const json_t *object, const char *key);

#endif
