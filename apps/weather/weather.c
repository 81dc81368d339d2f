/* Lifts moist air through a column, and follows the cloud, rain and snow that it makes. */
#include <stdio.h>

#include "column.h"
#include "microphysics.h"
#include "thermodynamics.h"

/* Totals since the start, in kg/m2. A float would lose a step's small share of them. */
struct budget {
    double initial, inflow, outflow, rain, snow;
};

static double total_water(const struct air *air)
{
    return (double)air->vapour + air->cloud + air->rain + air->snow;
}

static double column_water_kg_m2(const struct column *column)
{
    double water = 0;
    for (int k = 0; k < column->layer_count; k++)
        water += total_water(&column->layers[k].air) * mass_kg_m2(&column->layers[k]);
    return water;
}

/* An implicit upwind step: `inflow` enters at the ground, and as much air leaves at the top. */
static void lift(struct column *column, float lifted_kg_m2, const struct air *inflow,
                 struct budget *budget)
{
    const struct air *below = inflow;
    for (int k = 0; k < column->layer_count; k++) {
        struct air *air = &column->layers[k].air;
        float share = lifted_kg_m2 / (lifted_kg_m2 + mass_kg_m2(&column->layers[k]));
        air->theta_k += share * (below->theta_k - air->theta_k);
        air->vapour += share * (below->vapour - air->vapour);
        air->cloud += share * (below->cloud - air->cloud);
        air->rain += share * (below->rain - air->rain);
        air->snow += share * (below->snow - air->snow);
        below = air;
    }
    budget->inflow += lifted_kg_m2 * total_water(inflow);
    budget->outflow += lifted_kg_m2 * total_water(below);
}

static bool precipitate(struct column *column, struct budget *budget)
{
    struct fall fall = {0, 0};
    for (int k = column->layer_count - 1; k >= 0; k--) {
        if (!step_microphysics(column, &column->layers[k], &fall))
            return false;
    }
    budget->rain += fall.rain_kg_m2;
    budget->snow += fall.snow_kg_m2;
    return true;
}

static void print_results(const struct column *column, const struct budget *budget)
{
    float height_m = 0;
    for (int k = 0; k < column->layer_count; k++) {
        const struct layer *layer = &column->layers[k];
        const struct air *air = &layer->air;
        float kelvin = air->theta_k * exner(layer);
        height_m += thickness_m(layer, kelvin);
        printf("layer %.9g %.9g %.9g %.9g %.9g %.9g\n", height_m, kelvin, 1000.0 * air->vapour,
               1000.0 * air->cloud, 1000.0 * air->rain, 1000.0 * air->snow);
    }
    printf("initial %.17g\ninflow %.17g\noutflow %.17g\n", budget->initial, budget->inflow,
           budget->outflow);
    printf("rain %.17g\nsnow %.17g\nfinal %.17g\n", budget->rain, budget->snow,
           column_water_kg_m2(column));
}

int main(int argc, char **argv)
{
    if (argc != 2 || argv[1][0] == '-') {
        fprintf(stderr, "usage: weather COLUMN\n");
        return 2;
    }
    static struct column column;
    read_column(argv[1], &column);
    struct air inflow = column.layers[0].air;
    struct budget budget = {.initial = column_water_kg_m2(&column)};

    for (int i = 0; i < column.phase_count; i++) {
        const struct phase *phase = &column.phases[i];
        for (long step = 0; step < phase->steps; step++) {
            lift(&column, phase->ascent_pa_s * column.step_s / GRAVITY, &inflow, &budget);
            if (!precipitate(&column, &budget)) {
                fprintf(stderr, "%s:%ld: the air leaves the model's range of %d to %d K\n", argv[1],
                        phase->line, COLDEST_K, WARMEST_K);
                return 1;
            }
        }
    }

    print_results(&column, &budget);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("weather: cannot write the results");
        return 1;
    }
    return 0;
}
