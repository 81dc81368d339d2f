#include "impls/hwsim/overlap.h"

#include <err.h>
#include <math.h>
#include <stdbool.h>
#include <string.h>

#include "impls/hwsim/stats.h"

enum {
    CALIBRATION_VERSION = 1,
    MAX_CALIBRATION_BYTES = 4 << 20
};

static double number(const json_t *object, const char *key)
{
    return json_number_value(json_object_get(object, key));
}

static bool says(const json_t *row, const char *key, const char *wanted)
{
    const char *text = json_string_value(json_object_get(row, key));
    return text && strcmp(text, wanted) == 0;
}

static bool has_times(const json_t *row)
{
    return number(row, "throughput_ns") > 0 && number(row, "latency_ns") > 0;
}

static json_t *find_lookups(const json_t *hits)
{
    json_t *lookups = json_array();
    for (size_t i = 0; i < json_array_size(hits); i++) {
        json_t *row = json_array_get(hits, i);
        if (says(row, "strategy", "direct") && says(row, "order", "random") && has_times(row))
            json_array_append(lookups, row);
    }
    return lookups;
}

struct hwsim_calibration hwsim_read_calibration(const char *path)
{
    json_t *calibration = hwsim_read_json(path, MAX_CALIBRATION_BYTES);
    json_t *functions = json_incref(json_object_get(calibration, "functions"));
    if (number(calibration, "version") != CALIBRATION_VERSION || !json_array_size(functions))
        errx(1, "%s: expected version %d of memobench calibrate's file, with 'functions'", path,
             CALIBRATION_VERSION);
    for (size_t i = 0; i < json_array_size(functions); i++) {
        const json_t *row = json_array_get(functions, i);
        if (!json_is_string(json_object_get(row, "name")) || !has_times(row))
            errx(1, "%s: function %zu needs a name, throughput_ns and latency_ns", path, i + 1);
    }
    json_t *lookups = find_lookups(json_object_get(calibration, "hits"));
    json_decref(calibration);
    return (struct hwsim_calibration){functions, lookups};
}

/*
 * A function of libm keeps its own ratio of throughput to latency. Other work takes the rows' mean,
 * weighted by nearness in latency; but a core looks only so far ahead, so it gains no more
 * nanoseconds than any of them.
 */
double hwsim_overlapped_ns(const json_t *rows, const char *name, double alone_ns)
{
    double weights = 0, ratios = 0, most_gain_ns = 0;
    for (size_t i = 0; alone_ns > 0 && i < json_array_size(rows); i++) {
        const json_t *row = json_array_get(rows, i);
        double latency_ns = number(row, "latency_ns");
        double ratio = fmin(1, number(row, "throughput_ns") / latency_ns);
        if (says(row, "name", name))
            return alone_ns * ratio;
        double weight = pow(fmin(alone_ns, latency_ns) / fmax(alone_ns, latency_ns), 4);
        weights += weight;
        ratios += weight * ratio;
        most_gain_ns = fmax(most_gain_ns, latency_ns * (1 - ratio));
    }
    return weights > 0 ? fmax(alone_ns * ratios / weights, alone_ns - most_gain_ns) : alone_ns;
}
