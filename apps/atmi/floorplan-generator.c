/* Prints a scenario: the steady temperatures of a seeded, irregular floorplan. The die is cut at
 * random into slots, each slot holds a block that nearly fills it, and each block has a sensor. */
#include <stdio.h>
#include <stdlib.h>

#include "../input/random.h"

#define DIE_WIDTH_M 12e-3
#define DIE_HEIGHT_M 10e-3
#define MAX_BLOCKS 1000

static struct random sequence;
static int blocks_placed;

static double uniform(double low, double high)
{
    return random_between(&sequence, low, high);
}

static void place_block(double left, double bottom, double slot_width, double slot_height)
{
    double width = slot_width * uniform(0.85, 1);
    double height = slot_height * uniform(0.85, 1);
    left += uniform(0, slot_width - width);
    bottom += uniform(0, slot_height - height);
    double watts = width * height * uniform(1e5, 1e6);
    double x = left + width * uniform(0.2, 0.8);
    double y = bottom + height * uniform(0.2, 0.8);

    blocks_placed++;
    printf("rectangle block%d %.6f %.6f %.6f %.6f %.3f\n", blocks_placed, left, bottom, width,
           height, watts);
    printf("sensor block%d %.6f %.6f\n", blocks_placed, x, y);
}

static void divide(double left, double bottom, double width, double height, int blocks)
{
    if (blocks == 1) {
        place_block(left, bottom, width, height);
        return;
    }
    int first = blocks / 2;
    double share = uniform(0.6, 1.4) * first / blocks;
    if (width > height) {
        divide(left, bottom, width * share, height, first);
        divide(left + width * share, bottom, width * (1 - share), height, blocks - first);
    } else {
        divide(left, bottom, width, height * share, first);
        divide(left, bottom + height * share, width, height * (1 - share), blocks - first);
    }
}

/* Returns -1 for anything but a whole number. */
static long whole_number(const char *text)
{
    char *end;
    long value = strtol(text, &end, 10);
    return end == text || *end ? -1 : value;
}

int main(int argc, char **argv)
{
    long blocks = argc == 3 ? whole_number(argv[1]) : -1;
    long seed = argc == 3 ? whole_number(argv[2]) : -1;
    if (blocks < 1 || blocks > MAX_BLOCKS || seed < 0) {
        fprintf(stderr, "usage: %s BLOCKS SEED (1 to %d blocks)\n", argv[0], MAX_BLOCKS);
        return 2;
    }
    sequence.state = (uint64_t)seed;
    printf("# An irregular floorplan of %ld blocks, from seed %ld.\nversion 1\n", blocks, seed);
    divide(-DIE_WIDTH_M / 2, -DIE_HEIGHT_M / 2, DIE_WIDTH_M, DIE_HEIGHT_M, (int)blocks);
    printf("steady\n");
    return fflush(stdout) == 0 ? 0 : 1;
}
