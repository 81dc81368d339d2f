/* What is wrong with a document that is valid JSON, and on which line of its file. */
#ifndef HARNESS_RESULTS_JSON_FAULT_H
#define HARNESS_RESULTS_JSON_FAULT_H

#include <jansson.h>

#include "harness/base/error.h"

/* It starts as zeros. The first place that is given is the innermost, and stays. */
struct json_fault {
    struct error error;
    const json_t *container; /* an object or a list; NULL for the document as a whole */
    size_t member;           /* in the order of the file */
};

/* As fail(). A key that the object lacks gives no place, and leaves that to the caller. */
#define fail_at_key(fault, object, key, ...)                                                       \
    (json_fault_place_key(fault, object, key), fail(&(fault)->error, __VA_ARGS__))
void json_fault_place_key(struct json_fault *fault, const json_t *object, const char *key);

/* For a fault within object[key], or within an item of that list. Both return false. */
bool fail_within_key(struct json_fault *fault, const json_t *object, const char *key);
bool fail_within_item(struct json_fault *fault, const json_t *object, const char *key, size_t item);

/* Writes "path:line: message", with no line if there is no place. The document must be as it was
 * read from that file. */
void json_fault_explain(const struct json_fault *fault, const json_t *document, const char *path,
                        struct error *error);

#endif
