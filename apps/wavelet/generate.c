/* Codes a radar's picture of rolling ground: 27 bits a pixel, and speckled all over. */
#include <math.h>

#include "../input/arguments.h"
#include "../input/bytes.h"
#include "../input/random.h"
#include "pyramid.h"

#define BRIGHTEST (1 << 27)
#define SPECKLE 0.3 /* the peak, as a share of the brightness */

static void paint(struct random *random, int *image, long width, long height)
{
    double across = random_between(random, 30, 90), down = random_between(random, 30, 90);
    for (long y = 0; y < height; y++) {
        double bend = 2 * sin((double)y / down);
        for (long x = 0; x < width; x++) {
            double ground = BRIGHTEST * (0.45 + 0.3 * sin((double)x / across + bend));
            image[y * width + x] = (int)(ground * (1 + random_between(random, -SPECKLE, SPECKLE)));
        }
    }
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        fprintf(stderr, "usage: generate TILES STEP SEED\n");
        return 2;
    }
    long tiles = argument_integer(argv[1], "TILES", 1, PYRAMID_MAX_SIDE / PYRAMID_TILE);
    long step = argument_integer(argv[2], "STEP", 1, INT32_MAX);
    struct random random = {(uint64_t)argument_integer(argv[3], "SEED", 0, INT32_MAX)};
    long side = tiles * PYRAMID_TILE, count = side * side;
    int *image = calloc((size_t)count, sizeof *image);
    if (!image) {
        perror("generate");
        return 1;
    }
    paint(&random, image, side, side);
    pyramid_build(image, side, side);
    double total = 0;
    for (long i = 0; i < count; i++)
        total += abs(image[i]);

    fputs("PYRAMID\1", stdout);
    bytes_put(side, 2);
    bytes_put(side, 2);
    bytes_put(step, 4);
    bytes_put(lround(total / (double)count), 4);
    for (long i = 0; i < count; i++)
        bytes_put(lround(copysign(pow(abs(image[i]) / (double)step, 0.75), image[i])), 4);
    free(image);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("generate: cannot write the pyramid");
        return 1;
    }
    return 0;
}
