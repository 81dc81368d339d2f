#include "model.h"

#include <math.h>
#include <stdlib.h>

#include "../input/rows.h"

static void *allocate(const struct rows *rows, long count, size_t size)
{
    void *items = calloc((size_t)count, size);
    if (!items)
        rows_fail(rows, "not enough memory for the model");
    return items;
}

static void advance(struct rows *rows, const char *expected)
{
    if (!rows_next(rows))
        rows_fail(rows, "the file ends early; expected %s", expected);
}

static void expect_row(const struct rows *rows, const char *keyword, int count, const char *form)
{
    if (!rows_is(rows, 0, keyword))
        rows_fail(rows, "expected a '%s' row, not '%.40s'; start a title with #", keyword,
                  rows->field[0]);
    rows_expect(rows, count, form);
}

static double number_within(const struct rows *rows, int index, const char *name, double min,
                            double max)
{
    double value = rows_number(rows, index, name);
    if (value < min || value > max)
        rows_fail(rows, "%s must be from %g to %g, not %.40s", name, min, max, rows->field[index]);
    return value;
}

static void read_grid(const struct rows *rows, struct model *model)
{
    expect_row(rows, "grid", 6, "grid COLUMNS ROWS CELL_KM ZONE_SIDE PERIODS");
    model->columns = (int)rows_integer(rows, 1, "the number of columns", 1, MODEL_MAX_SIDE);
    model->rows = (int)rows_integer(rows, 2, "the number of rows", 1, MODEL_MAX_SIDE);
    model->cell_km = number_within(rows, 3, "the side of a cell", 1e-6, 1e6);
    model->zone_side = (int)rows_integer(rows, 4, "the side of a zone", 1, MODEL_MAX_SIDE);
    if (model->columns % model->zone_side || model->rows % model->zone_side)
        rows_fail(rows, "the side of a zone must divide the numbers of columns and rows");
    model->period_count = rows_integer(rows, 5, "the number of periods", 1, MODEL_MAX_PERIODS);
    long zones = (model->columns / model->zone_side) * (model->rows / model->zone_side);
    if (model->period_count > MODEL_MAX_READINGS / zones)
        rows_fail(rows, "the maps would hold more than %ld temperatures", MODEL_MAX_READINGS);
    model->density = allocate(rows, model->columns * model->rows, sizeof *model->density);
    model->periods = allocate(rows, model->period_count, sizeof *model->periods);
}

static void read_species(const struct rows *rows, struct model *model)
{
    expect_row(rows, "species", 8,
               "species SURVIVAL FECUNDITY BEST COLD_WIDTH HOT_WIDTH CROWDING DIFFUSION");
    struct species *species = &model->species;
    species->survival = number_within(rows, 1, "the survival", 1e-6, 1);
    species->fecundity = number_within(rows, 2, "the fecundity", 0, 1e6);
    species->best_celsius = number_within(rows, 3, "the best temperature in Celsius", -100, 100);
    species->cold_width_celsius = rows_positive(rows, 4, "the cold width");
    species->hot_width_celsius = rows_positive(rows, 5, "the hot width");
    species->crowding = number_within(rows, 6, "the crowding", 0, 1e6);
    model->diffusion_km2_a_day = number_within(rows, 7, "the diffusion", 0, 1e6);
}

static void read_colony(const struct rows *rows, struct model *model)
{
    expect_row(rows, "colony", 4, "colony COLUMN ROW DENSITY");
    long column = rows_integer(rows, 1, "the column", 1, model->columns) - 1;
    long row = rows_integer(rows, 2, "the row", 1, model->rows) - 1;
    model->density[row * model->columns + column] += rows_positive(rows, 3, "the density");
}

/* In one step, neither transport nor death may take more from a cell than it holds. */
static void check_stability(const struct rows *rows, const struct model *model,
                            const struct period *period)
{
    double leaving = (fabs(period->east_km_a_day) + fabs(period->south_km_a_day)) / model->cell_km +
                     4 * model->diffusion_km2_a_day / (model->cell_km * model->cell_km);
    double dying = -log(model->species.survival);
    double steps = period->days * fmax(leaving, dying);
    if (period->steps < steps)
        rows_fail(rows, "the steps are too long to be stable; this period needs at least %.9g",
                  ceil(steps));
}

static void read_period(struct rows *rows, const struct model *model, struct period *period)
{
    expect_row(rows, "period", 5, "period DAYS STEPS EAST SOUTH");
    period->days = number_within(rows, 1, "the length in days", 1e-6, 1e6);
    period->steps = (int)rows_integer(rows, 2, "the number of steps", 1, MODEL_MAX_STEPS_A_PERIOD);
    period->east_km_a_day = rows_number(rows, 3, "the drift to the east");
    period->south_km_a_day = rows_number(rows, 4, "the drift to the south");
    check_stability(rows, model, period);

    int across = model->columns / model->zone_side, down = model->rows / model->zone_side;
    period->celsius = allocate(rows, across * down, sizeof *period->celsius);
    for (int row = 0; row < down; row++) {
        advance(rows, "a row of temperatures");
        rows_expect(rows, across, "a temperature for each zone of the row");
        for (int column = 0; column < across; column++)
            period->celsius[row * across + column] =
                number_within(rows, column, "a temperature in Celsius", -100, 100);
    }
}

struct model read_model(const char *path)
{
    struct model model = {0};
    struct rows rows;
    rows_open(&rows, path);
    advance(&rows, "a 'grid' row");
    if (rows_is(&rows, 0, "format")) {
        rows_expect(&rows, 2, "format VERSION");
        if (rows_number(&rows, 1, "the version") != 1)
            rows_fail(&rows, "this program reads format 1, not %.40s", rows.field[1]);
        advance(&rows, "a 'grid' row");
    }
    read_grid(&rows, &model);
    advance(&rows, "a 'species' row");
    read_species(&rows, &model);
    advance(&rows, "a 'colony' row");
    do {
        read_colony(&rows, &model);
        advance(&rows, "a 'period' row");
    } while (rows_is(&rows, 0, "colony"));

    for (long i = 0; i < model.period_count; i++) {
        if (i > 0 && !rows_next(&rows))
            rows_fail(&rows, "the file ends after %ld of its %ld periods", i, model.period_count);
        read_period(&rows, &model, &model.periods[i]);
    }
    if (rows_next(&rows))
        rows_fail(&rows, "more rows than the %ld periods that the file announces",
                  model.period_count);
    rows_close(&rows);
    return model;
}

void free_model(struct model *model)
{
    for (long i = 0; i < model->period_count; i++)
        free(model->periods[i].celsius);
    free(model->periods);
    free(model->density);
}
