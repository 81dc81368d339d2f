/* Writes a model to standard output: a square country, and a year of its nights and days. */
#include <math.h>
#include <stdio.h>

#include "../input/arguments.h"
#include "../input/random.h"
#include "model.h"

#define COUNTRY_KM 960.0
#define DAYS 365
#define COLDEST_DAY 15
#define COLONIES 20
#define MAX_ZONES_A_SIDE 128

/* What the whole country shares, and remembers from one period to the next. */
struct weather {
    double anomaly_celsius;
    double east_km_a_day, south_km_a_day;
};

/* Seasons and nights are harsher inland, to the east, and the south is warmer. */
static double usual_celsius(int period, double east, double south)
{
    double summer = -cos(2 * M_PI * (period / 2.0 - COLDEST_DAY) / DAYS);
    double daytime = period % 2 ? 1 : -1;
    return 8 + 7 * south + (8 + 5 * east) * summer + (4 + 3 * east) * daytime;
}

static void print_period(struct random *random, struct weather *weather, int period, int zones,
                         long steps)
{
    weather->anomaly_celsius = 0.9 * weather->anomaly_celsius + random_between(random, -3, 3);
    weather->east_km_a_day = 0.7 * weather->east_km_a_day + random_between(random, -4, 6);
    weather->south_km_a_day = 0.7 * weather->south_km_a_day + random_between(random, -5, 5);
    printf("period 0.5 %ld %.1f %.1f\n", steps, weather->east_km_a_day, weather->south_km_a_day);

    for (int row = 0; row < zones; row++) {
        for (int column = 0; column < zones; column++) {
            double celsius = usual_celsius(period, (column + 0.5) / zones, (row + 0.5) / zones) +
                             weather->anomaly_celsius + random_between(random, -2, 2);
            printf("%.1f%c", celsius, column == zones - 1 ? '\n' : ' ');
        }
    }
}

int main(int argc, char **argv)
{
    if (argc != 5) {
        fprintf(stderr, "usage: generate ZONES_A_SIDE ZONE_SIDE STEPS_A_PERIOD SEED\n");
        return 2;
    }
    int zones = (int)argument_integer(argv[1], "ZONES_A_SIDE", 1, MAX_ZONES_A_SIDE);
    int zone_side = (int)argument_integer(argv[2], "ZONE_SIDE", 1, MODEL_MAX_SIDE / zones);
    long steps = argument_integer(argv[3], "STEPS_A_PERIOD", 1, MODEL_MAX_STEPS_A_PERIOD);
    struct random random = {(uint64_t)argument_integer(argv[4], "SEED", 0, INT32_MAX)};

    int cells = zones * zone_side;
    printf("format 1\n");
    printf("grid %d %d %.9g %d %d\n", cells, cells, COUNTRY_KM / cells, zone_side, 2 * DAYS);
    printf("species 0.93 0.4 22 9 4.3 0.0001 25\n");
    for (int i = 0; i < COLONIES; i++) {
        long column = 1 + random_below(&random, cells);
        long row = 1 + random_below(&random, cells);
        printf("colony %ld %ld %.1f\n", column, row, random_between(&random, 1, 20));
    }
    struct weather weather = {0};
    for (int period = 0; period < 2 * DAYS; period++)
        print_period(&random, &weather, period, zones, steps);

    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("generate: cannot write the model");
        return 1;
    }
    return 0;
}
