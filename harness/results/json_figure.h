/* A figure that is missing is NaN in C, and null or absent in JSON. */
#ifndef HARNESS_RESULTS_JSON_FIGURE_H
#define HARNESS_RESULTS_JSON_FIGURE_H

#include <jansson.h>
#include <math.h>

static inline json_t *json_figure(double figure)
{
    return isfinite(figure) ? json_real(figure) : json_null();
}

static inline double json_get_figure(const json_t *object, const char *key)
{
    const json_t *value = json_object_get(object, key);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

#endif
