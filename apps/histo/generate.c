/* Writes the photons that hit a square detector: a crystal's bright spots over a diffuse halo. */
#include <math.h>
#include <stdio.h>

#include "../input/arguments.h"
#include "../input/random.h"
#include "histogram.h"

#define SPOT_SPACING_BINS 64
#define SPOT_RADIUS_BINS 1.5 /* a standard deviation */
#define SHARE_IN_SPOTS 0.7

/* A standard normal deviate, by Box and Muller's method. */
static double normal(struct random *random)
{
    double radius = sqrt(-2 * log(1 - random_between(random, 0, 1)));
    return radius * cos(random_between(random, 0, 2 * M_PI));
}

/* Along one axis, from the detector's centre. Spots fade with distance, faster than the halo. */
static double offset_bins(struct random *random, long side, int in_spot)
{
    if (!in_spot)
        return normal(random) * (double)side / 4;
    double order = round(normal(random) * (double)side / 12 / SPOT_SPACING_BINS);
    return order * SPOT_SPACING_BINS + normal(random) * SPOT_RADIUS_BINS;
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        fprintf(stderr, "usage: generate SIDE POINTS SEED\n");
        return 2;
    }
    long side = argument_integer(argv[1], "SIDE", 1, HISTOGRAM_MAX_SIDE);
    long points = argument_integer(argv[2], "POINTS", 0, 50000000);
    struct random random = {(uint64_t)argument_integer(argv[3], "SEED", 0, INT32_MAX)};

    printf("format 1\nbins %ld %ld\n", side, side);
    while (points > 0) {
        int in_spot = random_between(&random, 0, 1) < SHARE_IN_SPOTS;
        long x = side / 2 + lround(offset_bins(&random, side, in_spot));
        long y = side / 2 + lround(offset_bins(&random, side, in_spot));
        if (x >= 0 && x < side && y >= 0 && y < side) {
            printf("%ld %ld\n", x, y);
            points--;
        }
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("generate: cannot write the points");
        return 1;
    }
    return 0;
}
