#include "harness/model/prices.h"

#include "harness/base/alloc.h"
#include "harness/results/json_figure.h"
#include "harness/results/statistics.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum {
    NEIGHBOURS = 5
};

static bool says(const json_t *row, const char *key, const char *wanted)
{
    const char *text = json_string_value(json_object_get(row, key));
    return text && strcmp(text, wanted) == 0;
}

static bool concerns(const struct price_list *list, const json_t *row)
{
    return says(row, "mechanism", list->mechanism) && says(row, "strategy", list->strategy);
}

/* Linear in the logarithm of the size between two measured sizes, and level beyond the last. */
static double at_size(const struct price_list *list, const char *table, const char *order,
                      const char *key, double entries)
{
    struct {
        double entries, ns;
    } below = {0, NAN}, above = {INFINITY, NAN};
    size_t index;
    const json_t *row;
    json_array_foreach(json_object_get(list->calibration, table), index, row)
    {
        if (!concerns(list, row) || (order && !says(row, "order", order)))
            continue;
        double size = json_get_figure(row, "entries"), ns = json_get_figure(row, key);
        if (size <= entries && size > below.entries)
            below.entries = size, below.ns = ns;
        if (size > entries && size < above.entries)
            above.entries = size, above.ns = ns;
    }
    if (isnan(below.ns) || isnan(above.ns))
        return isnan(below.ns) ? above.ns : below.ns;
    return below.ns + (above.ns - below.ns) * log(entries / below.entries) /
                          log(above.entries / below.entries);
}

/* An overhead is a difference of two times, which noise can take below zero. */
static double not_negative(double ns)
{
    return ns < 0 ? 0 : ns;
}

double price_of_hit_ns(const struct price_list *list, const char *order, double entries)
{
    return at_size(list, "hits", order, "throughput_ns", entries);
}

double price_of_miss_ns(const struct price_list *list, double entries)
{
    return not_negative(at_size(list, "misses", NULL, "throughput_ns", entries));
}

double price_of_bypass_ns(const struct price_list *list)
{
    size_t index;
    const json_t *row;
    json_array_foreach(json_object_get(list->calibration, "bypasses"), index, row)
    {
        if (concerns(list, row))
            return not_negative(json_get_figure(row, "throughput_ns"));
    }
    return NAN;
}

double price_of(const struct price_list *list, const char *key)
{
    return json_get_figure(list->calibration, key);
}

double price_of_wait_ns(const struct price_list *list, double entries)
{
    return not_negative(at_size(list, "hits", "random", "latency_ns", entries) -
                        price_of_hit_ns(list, "random", entries));
}

double price_of_misprediction_ns(const struct price_list *list, double entries)
{
    return price_of(list, "mispredict_ns") + price_of_wait_ns(list, entries);
}

double exposure_of(const json_t *calibration, const char *function, double call_ns)
{
    size_t index;
    const json_t *row;
    json_array_foreach(json_object_get(calibration, "functions"), index, row)
    {
        double least_ns = json_get_figure(row, "throughput_ns");
        double gap_ns = json_get_figure(row, "latency_ns") - least_ns;
        if (says(row, "name", function) && gap_ns > 0)
            return fmin(1, not_negative(call_ns - least_ns) / gap_ns);
    }
    return 0;
}

struct neighbour {
    double distance_ns, gap_ns;
};

static int nearer_first(const void *first, const void *second)
{
    const struct neighbour *a = first, *b = second;
    double difference = a->distance_ns - b->distance_ns;
    difference = difference != 0 ? difference : a->gap_ns - b->gap_ns;
    return (difference > 0) - (difference < 0);
}

/* Latency less throughput: the median over the functions whose latency is nearest. */
static double gap_near_ns(const json_t *functions, double latency_ns)
{
    size_t count = json_array_size(functions);
    if (!count)
        return 0;
    struct neighbour *all = alloc_zeroed(count, sizeof *all);
    for (size_t i = 0; i < count; i++) {
        const json_t *row = json_array_get(functions, i);
        double own_ns = json_get_figure(row, "latency_ns");
        all[i] = (struct neighbour){fabs(own_ns - latency_ns),
                                    own_ns - json_get_figure(row, "throughput_ns")};
    }
    qsort(all, count, sizeof *all, nearer_first);
    double gaps_ns[NEIGHBOURS];
    count = count < NEIGHBOURS ? count : NEIGHBOURS;
    for (size_t i = 0; i < count; i++)
        gaps_ns[i] = all[i].gap_ns;
    free(all);
    return estimate_median(gaps_ns, count).median;
}

double overlap_ns(const json_t *calibration, double call_ns)
{
    const json_t *functions = json_object_get(calibration, "functions");
    return not_negative(gap_near_ns(functions, call_ns) - gap_near_ns(functions, 0));
}
