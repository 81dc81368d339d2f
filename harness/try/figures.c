#include "harness/try/figures.h"

#include <math.h>

double try_total(json_t *functions, const char *key)
{
    const char *name;
    json_t *figures;
    double total = 0;
    json_object_foreach(functions, name, figures)
    {
        total += json_number_value(json_object_get(figures, key));
    }
    return total;
}

void try_add_count(json_t *functions, const char *name, const char *key, double count)
{
    if (!json_object_get(functions, name))
        json_object_set_new(functions, name, json_object());
    json_t *figures = json_object_get(functions, name);
    json_int_t earlier = json_integer_value(json_object_get(figures, key));
    if (isfinite(count))
        json_object_set_new(figures, key, json_integer(earlier + (json_int_t)count));
}

void try_fit_shares(json_t *functions)
{
    const char *name;
    json_t *figures;
    double whole = fmax(try_total(functions, "share"), 1);
    json_object_foreach(functions, name, figures)
    {
        json_t *share = json_object_get(figures, "share");
        if (share)
            json_real_set(share, json_real_value(share) / whole);
    }
}
