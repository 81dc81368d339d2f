/*
 * Follows the density N of aphids over a country, by the convection-diffusion-reaction equation
 *
 *     dN/dt = -drift . grad N + diffusion laplacian N + growth_rate(T) N - crowding N²
 *
 * Each step moves the aphids and then lets them breed. It is of first order in time.
 */
#include <inttypes.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../input/checksum.h"
#include "model.h"

#define M2_A_KM2 1e6

/* The intrinsic rate of increase, a day: the logarithm of what one aphid becomes in a day. */
static double growth_rate(const struct species *species, double celsius)
{
    double excess = celsius - species->best_celsius;
    double width = excess < 0 ? species->cold_width_celsius : species->hot_width_celsius;
    double stress = excess / width;
    double young = species->fecundity * exp(-0.5 * stress * stress);
    return log(species->survival + young);
}

/* Upwind finite volumes. Nothing crosses the border, so the total stays as it is. */
static void move(const struct model *model, const struct period *period, double *moved)
{
    double step_days = period->days / period->steps;
    double spread = model->diffusion_km2_a_day * step_days / (model->cell_km * model->cell_km);
    double east = period->east_km_a_day * step_days / model->cell_km;
    double south = period->south_km_a_day * step_days / model->cell_km;

    /* The shares of a cell's aphids that go to each neighbour. */
    double to_east = spread + fmax(east, 0), to_west = spread + fmax(-east, 0);
    double to_south = spread + fmax(south, 0), to_north = spread + fmax(-south, 0);

    const double *density = model->density;
    for (int row = 0; row < model->rows; row++) {
        for (int column = 0; column < model->columns; column++) {
            int cell = row * model->columns + column;
            double here = density[cell], gain = 0;
            if (column > 0)
                gain += to_east * density[cell - 1] - to_west * here;
            if (column < model->columns - 1)
                gain += to_west * density[cell + 1] - to_east * here;
            if (row > 0)
                gain += to_south * density[cell - model->columns] - to_north * here;
            if (row < model->rows - 1)
                gain += to_north * density[cell + model->columns] - to_south * here;
            moved[cell] = here + gain;
        }
    }
}

/* Crowding is taken implicitly, so that it cannot make a density negative. */
static void breed(struct model *model, const struct period *period, const double *moved)
{
    double step_days = period->days / period->steps;
    int zones_across = model->columns / model->zone_side;
    for (int row = 0; row < model->rows; row++) {
        for (int column = 0; column < model->columns; column++) {
            int cell = row * model->columns + column;
            int zone = row / model->zone_side * zones_across + column / model->zone_side;
            double rate = growth_rate(&model->species, period->celsius[zone]);
            model->density[cell] = moved[cell] * (1 + rate * step_days) /
                                   (1 + model->species.crowding * moved[cell] * step_days);
        }
    }
}

static double count_aphids(const struct model *model)
{
    double sum = 0;
    for (int cell = 0; cell < model->columns * model->rows; cell++)
        sum += model->density[cell];
    return sum * model->cell_km * model->cell_km * M2_A_KM2;
}

static bool simulate(const char *path, struct model *model, double *moved)
{
    double day = 0;
    for (long i = 0; i < model->period_count; i++) {
        const struct period *period = &model->periods[i];
        for (int step = 0; step < period->steps; step++) {
            move(model, period, moved);
            breed(model, period, moved);
        }
        day += period->days;
        double aphids = count_aphids(model);
        if (!isfinite(aphids)) {
            fprintf(stderr, "%s: the number of aphids overflows in period %ld\n", path, i + 1);
            return false;
        }
        printf("aphids %.17g %.17g\n", day, aphids);
    }
    return true;
}

static void print_map(const struct model *model, bool each_cell)
{
    uint64_t checksum = CHECKSUM_START;
    for (int cell = 0; cell < model->columns * model->rows; cell++) {
        if (each_cell)
            printf("density %d %d %.17g\n", cell % model->columns + 1, cell / model->columns + 1,
                   model->density[cell]);
        checksum = checksum_add(checksum, model->density[cell]);
    }
    printf("checksum %016" PRIx64 "\n", checksum);
}

int main(int argc, char **argv)
{
    bool each_cell = argc == 3 && strcmp(argv[1], "--map") == 0;
    if (argc != 2 + each_cell || argv[argc - 1][0] == '-') {
        fprintf(stderr, "usage: population [--map] MODEL\n");
        return 2;
    }
    const char *path = argv[argc - 1];
    struct model model = read_model(path);
    double *moved = calloc((size_t)model.columns * (size_t)model.rows, sizeof *moved);
    if (!moved) {
        fprintf(stderr, "%s: not enough memory for the grid\n", path);
        free_model(&model);
        return 1;
    }

    bool finished = simulate(path, &model, moved);
    if (finished)
        print_map(&model, each_cell);
    free(moved);
    free_model(&model);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("population: cannot write the results");
        return 1;
    }
    return finished ? 0 : 1;
}
