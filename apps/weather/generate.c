/* Writes a humid summer sounding, and a gusty ascent whose strength changes every minute. */
#include <math.h>
#include <stdio.h>

#include "../input/arguments.h"
#include "../input/random.h"
#include "thermodynamics.h"

#define GROUND_HPA 1000.0
#define TOP_HPA 250.0
#define GROUND_K 295.0
#define LAPSE_K_M 0.0065

int main(int argc, char **argv)
{
    if (argc != 5) {
        fprintf(stderr, "usage: generate LAYERS MINUTES STEPS_A_MINUTE SEED\n");
        return 2;
    }
    long layers = argument_integer(argv[1], "LAYERS", 1, COLUMN_MAX_LAYERS);
    long minutes = argument_integer(argv[2], "MINUTES", 1, COLUMN_MAX_PHASES);
    long steps = argument_integer(argv[3], "STEPS_A_MINUTE", 2, 6000);
    struct random random = {(uint64_t)argument_integer(argv[4], "SEED", 0, INT32_MAX)};

    printf("format 1\nstep %.6f\ndroplets 100\nground %.0f\n", 60.0 / (double)steps, GROUND_HPA);
    double depth_hpa = (GROUND_HPA - TOP_HPA) / (double)layers;
    for (long k = 0; k < layers; k++) {
        double hpa = GROUND_HPA - ((double)k + 0.5) * depth_hpa;
        double kelvin = GROUND_K * pow(hpa / GROUND_HPA, R_AIR * LAPSE_K_M / GRAVITY);
        double humidity = 0.5 + 0.35 * hpa / GROUND_HPA + random_between(&random, -0.03, 0.03);
        printf("layer %.2f %.2f %.4f 0 0 0\n", hpa - depth_hpa / 2, kelvin,
               1000 * humidity * saturation_over_water((float)kelvin, (float)(100 * hpa)));
    }
    for (long minute = 0; minute < minutes; minute++)
        printf("lift %ld %.2f\n", steps, random_between(&random, 0, 12));
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("generate: cannot write the column");
        return 1;
    }
    return 0;
}
