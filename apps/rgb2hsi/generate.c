/* Writes a PPM image: colours that change smoothly over the plane, with a sensor's noise. */
#include <math.h>
#include <stdio.h>

#include "../input/arguments.h"
#include "../input/random.h"
#include "ppm.h"

#define WAVES 4

/* A sum of plane waves, from -1 to 1. The first is about as long as the image. */
struct field {
    double across[WAVES], down[WAVES], phase[WAVES];
};

static struct field random_field(struct random *random)
{
    struct field field;
    for (int i = 0; i < WAVES; i++) {
        field.across[i] = random_between(random, -2 * M_PI, 2 * M_PI) * (i + 1);
        field.down[i] = random_between(random, -2 * M_PI, 2 * M_PI) * (i + 1);
        field.phase[i] = random_between(random, 0, 2 * M_PI);
    }
    return field;
}

static double field_at(const struct field *field, double x, double y)
{
    double sum = 0;
    for (int i = 0; i < WAVES; i++)
        sum += sin(field->across[i] * x + field->down[i] * y + field->phase[i]);
    return sum / WAVES;
}

static void put_level(double level)
{
    putchar_unlocked((int)lround(fmin(fmax(level, 0), UINT8_MAX)));
}

int main(int argc, char **argv)
{
    if (argc != 5) {
        fprintf(stderr, "usage: generate WIDTH HEIGHT NOISE_LEVELS SEED\n");
        return 2;
    }
    long width = argument_integer(argv[1], "WIDTH", 1, PPM_MAX_SIDE);
    long height = argument_integer(argv[2], "HEIGHT", 1, PPM_MAX_SIDE);
    double noise = (double)argument_integer(argv[3], "NOISE_LEVELS", 0, UINT8_MAX);
    struct random random = {(uint64_t)argument_integer(argv[4], "SEED", 0, INT32_MAX)};

    /* As in nature, brightness varies more than colour does. */
    struct field brightness = random_field(&random);
    struct field redness = random_field(&random);
    struct field blueness = random_field(&random);
    printf("P6\n%ld %ld\n255\n", width, height);
    for (long row = 0; row < height; row++) {
        for (long column = 0; column < width; column++) {
            double x = (double)column / (double)width, y = (double)row / (double)height;
            double grey = 128 + 100 * field_at(&brightness, x, y);
            double red = 50 * field_at(&redness, x, y), blue = 50 * field_at(&blueness, x, y);
            put_level(grey + red + random_between(&random, -noise, noise));
            put_level(grey - (red + blue) / 2 + random_between(&random, -noise, noise));
            put_level(grey + blue + random_between(&random, -noise, noise));
        }
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("generate: cannot write the image");
        return 1;
    }
    return 0;
}
