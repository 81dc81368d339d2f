#include "harness/results/approximation.h"

#include "harness/results/fields.h"
#include "harness/results/json_figure.h"

#include <math.h>

#define TOLERANCE_KEY "tolerance"
#define FLOOR_KEY "floor"
#define LARGEST_KEY "largest_error"
#define MEAN_KEY "mean_error"

void approximation_declare(struct run_row *row, struct tolerance tolerance)
{
    json_decref(row->approximation);
    row->approximation =
        json_pack("{sf sf}", TOLERANCE_KEY, tolerance.relative, FLOOR_KEY, tolerance.floor);
}

static bool keep_larger(struct run_row *row, const char *key, double value)
{
    if (!row->approximation || !isfinite(value) ||
        value <= json_get_figure(row->approximation, key))
        return false;
    json_object_set_new(row->approximation, key, json_real(value));
    return true;
}

bool approximation_record(struct run_row *row, struct deviation deviation)
{
    bool largest_grew = keep_larger(row, LARGEST_KEY, deviation.largest);
    return keep_larger(row, MEAN_KEY, deviation.mean) || largest_grew;
}

void approximation_forget(struct run_row *row)
{
    json_object_del(row->approximation, LARGEST_KEY);
    json_object_del(row->approximation, MEAN_KEY);
}

double approximation_tolerance(const struct run_row *row)
{
    return json_get_figure(row->approximation, TOLERANCE_KEY);
}

struct deviation approximation_deviation(const struct run_row *row)
{
    return (struct deviation){json_get_figure(row->approximation, LARGEST_KEY),
                              json_get_figure(row->approximation, MEAN_KEY)};
}

bool approximation_check(const json_t *approximation, struct json_fault *fault)
{
    static const struct field fields[] = {
        {TOLERANCE_KEY, FIELD_AMOUNT, true},
        {FLOOR_KEY, FIELD_AMOUNT, false},
        {LARGEST_KEY, FIELD_AMOUNT, false},
        {MEAN_KEY, FIELD_AMOUNT, false},
        {0},
    };
    return fields_check(approximation, fields, fault);
}
