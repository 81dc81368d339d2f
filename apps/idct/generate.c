/* Films a pan over rough hills under a clear sky, and codes each frame on its own. */
#include <math.h>

#include "../input/arguments.h"
#include "../input/bytes.h"
#include "../input/random.h"

#define COLUMNS 44 /* 352 x 288 pixels */
#define ROWS 36
#define PAN_PIXELS 3
#define GRAIN 7 /* the peak of the ground's flicker, in grey levels */

struct scene {
    struct random random;
    double sky, phase[3];
};

static int step_at(int place)
{
    return 8 + 2 * (place / 8 + place % 8);
}

/* One column of a frame, as differences from mid-grey. */
static void paint(struct scene *scene, double x, double *pixels)
{
    double horizon =
        8 * ROWS * 0.52 + 20 * sin(x / 37 + scene->phase[0]) + 7 * sin(x / 11 + scene->phase[1]);
    double furrow = sin(x / 2.3 + scene->phase[2]);
    for (int y = 0; y < 8 * ROWS; y++) {
        double depth = y - horizon;
        pixels[y] = depth < 0 ? scene->sky + y / 16.0
                              : depth * (0.2 * furrow - 0.3) + 20 * sin(depth / 3 + furrow) +
                                    random_between(&scene->random, -GRAIN, GRAIN);
    }
}

static void put_block(double (*columns)[8 * ROWS], int top, double (*cosines)[8])
{
    double down[8][8] = {{0}};
    for (int x = 0; x < 8; x++)
        for (int v = 0; v < 8; v++)
            for (int y = 0; y < 8; y++)
                down[v][x] += cosines[v][y] * columns[x][top + y];
    long levels[64], count = 0;
    for (int place = 0; place < 64; place++) {
        double sum = 0;
        for (int x = 0; x < 8; x++)
            sum += cosines[place % 8][x] * down[place / 8][x];
        levels[place] = lround(sum / step_at(place));
        count += levels[place] != 0;
    }
    bytes_put(count, 1);
    for (int place = 0; place < 64; place++) {
        if (levels[place] != 0) {
            bytes_put(place, 1);
            bytes_put(levels[place], 2);
        }
    }
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fprintf(stderr, "usage: generate FRAMES SEED\n");
        return 2;
    }
    long frames = argument_integer(argv[1], "FRAMES", 1, INT16_MAX);
    struct scene scene = {.random = {(uint64_t)argument_integer(argv[2], "SEED", 0, INT32_MAX)}};
    scene.sky = random_between(&scene.random, 40, 100);
    for (int i = 0; i < 3; i++)
        scene.phase[i] = random_between(&scene.random, 0, 2 * M_PI);
    double cosines[8][8];
    for (int u = 0; u < 8; u++)
        for (int x = 0; x < 8; x++)
            cosines[u][x] = sqrt(u ? 0.25 : 0.125) * cos((2 * x + 1) * u * M_PI / 16);

    fputs("BLOCKS\1", stdout);
    bytes_put(COLUMNS, 2);
    bytes_put(ROWS, 2);
    bytes_put(frames, 2);
    for (int place = 0; place < 64; place++)
        bytes_put(step_at(place), 1);
    for (long frame = 0; frame < frames; frame++) {
        static double picture[8 * COLUMNS][8 * ROWS];
        for (int x = 0; x < 8 * COLUMNS; x++)
            paint(&scene, (double)(x + PAN_PIXELS * frame), picture[x]);
        for (int top = 0; top < 8 * ROWS; top += 8)
            for (int left = 0; left < 8 * COLUMNS; left += 8)
                put_block(&picture[left], top, cosines);
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("generate: cannot write the film");
        return 1;
    }
    return 0;
}
