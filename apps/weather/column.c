#include "column.h"

#include "../input/rows.h"
#include "thermodynamics.h"

static float bounded(const struct rows *rows, int index, const char *name, double min, double max)
{
    double value = rows_number(rows, index, name);
    if (value < min || value > max)
        rows_fail(rows, "%s must be from %g to %g, not %g", name, min, max, value);
    return (float)value;
}

static struct layer read_layer(const struct rows *rows, float bottom_pa)
{
    rows_expect(rows, 7, "layer TOP_HPA KELVIN VAPOUR CLOUD RAIN SNOW");
    struct layer layer = {.bottom_pa = bottom_pa};
    layer.top_pa = 100 * bounded(rows, 1, "the pressure in hPa", 50, 1100);
    if (layer.top_pa > bottom_pa - 1)
        rows_fail(rows, "layers go upwards: the top must be at least 0.01 below %g hPa",
                  bottom_pa / 100);
    float kelvin = bounded(rows, 2, "the temperature in kelvin", COLDEST_K, WARMEST_K);
    layer.air.theta_k = kelvin / exner(&layer);
    layer.air.vapour = bounded(rows, 3, "the vapour in g/kg", 0, 50) / 1000;
    layer.air.cloud = bounded(rows, 4, "the cloud in g/kg", 0, 50) / 1000;
    layer.air.rain = bounded(rows, 5, "the rain in g/kg", 0, 50) / 1000;
    layer.air.snow = bounded(rows, 6, "the snow in g/kg", 0, 50) / 1000;
    return layer;
}

static struct phase read_phase(const struct rows *rows)
{
    rows_expect(rows, 3, "lift STEPS PA_PER_SECOND");
    struct phase phase = {.line = rows->line};
    phase.steps = rows_integer(rows, 1, "the number of steps", 1, COLUMN_MAX_PHASE_STEPS);
    phase.ascent_pa_s = bounded(rows, 2, "the ascent in Pa/s", 0, 500);
    return phase;
}

void read_column(const char *path, struct column *column)
{
    struct rows rows;
    rows_open(&rows, path);
    rows_next_format(&rows);
    rows_next_heading(&rows, "step", 2, "step SECONDS");
    column->step_s = bounded(&rows, 1, "the step in seconds", 0.01, 30);
    rows_next_heading(&rows, "droplets", 2, "droplets PER_CM3");
    column->droplets_per_cm3 = bounded(&rows, 1, "the droplets in a cm3", 1, 10000);
    rows_next_heading(&rows, "ground", 2, "ground HPA");
    float bottom_pa = 100 * bounded(&rows, 1, "the pressure in hPa", 50, 1100);

    while (rows_next(&rows)) {
        if (rows_is(&rows, 0, "layer")) {
            if (column->layer_count == COLUMN_MAX_LAYERS)
                rows_fail(&rows, "more than %d layers", COLUMN_MAX_LAYERS);
            struct layer layer = read_layer(&rows, bottom_pa);
            column->layers[column->layer_count++] = layer;
            bottom_pa = layer.top_pa;
        } else if (rows_is(&rows, 0, "lift")) {
            if (column->phase_count == COLUMN_MAX_PHASES)
                rows_fail(&rows, "more than %d lift rows", COLUMN_MAX_PHASES);
            column->phases[column->phase_count++] = read_phase(&rows);
        } else {
            rows_fail(&rows, "expected 'layer' or 'lift', not '%.40s'", rows.field[0]);
        }
    }
    if (column->layer_count == 0 || column->phase_count == 0)
        rows_fail(&rows, "the file has no '%s' row", column->layer_count ? "lift" : "layer");
    rows_close(&rows);
}
