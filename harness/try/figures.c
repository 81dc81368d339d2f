#include "harness/try/figures.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

double try_figure(const json_t *figures, const char *key)
{
    const json_t *figure = json_object_get(figures, key);
    return json_is_number(figure) ? json_number_value(figure) : NAN;
}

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

json_t *try_read_lines(const char *path)
{
    json_t *objects = json_array();
    FILE *file = fopen(path, "re");
    if (!file)
        return objects;
    char *line = NULL;
    for (size_t size = 0; getline(&line, &size, file) > 0;)
        json_array_append_new(objects, json_loads(line, 0, NULL));
    free(line);
    fclose(file);
    return objects;
}

json_t *try_read_counts(const char *path)
{
    json_t *sums = json_object(), *processes = try_read_lines(path), *counts, *count;
    for (size_t i = 0; i < json_array_size(processes); i++) {
        json_t *functions = json_object_get(json_array_get(processes, i), "functions");
        const char *name, *key;
        json_object_foreach(functions, name, counts)
        {
            json_object_foreach(counts, key, count)
            {
                try_add_count(sums, name, key, json_number_value(count));
            }
        }
    }
    json_decref(processes);
    return sums;
}
