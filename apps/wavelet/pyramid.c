#include "pyramid.h"

/* Adds `sign` x (both neighbours + `rounding`) / 2^`shift` to the samples of one parity. */
struct lifting {
    int parity, sign, rounding, shift;
};

static const struct lifting predict = {1, -1, 0, 1}, update = {0, 1, 2, 2};
static const struct lifting undo_predict = {1, 1, 0, 1}, undo_update = {0, -1, 2, 2};

static int lifted(struct lifting step, long sample, long before, long after)
{
    return (int)(sample + step.sign * ((before + after + step.rounding) >> step.shift));
}

static void lift_across(struct lifting step, int *image, long width, long height, long gap)
{
    for (long y = 0; y < height; y += gap) {
        int *row = image + y * width;
        for (long x = step.parity * gap; x < width; x += 2 * gap)
            row[x] = lifted(step, row[x], row[x > 0 ? x - gap : gap],
                            row[x + gap < width ? x + gap : x - gap]);
    }
}

static void lift_down(struct lifting step, int *image, long width, long height, long gap)
{
    for (long y = step.parity * gap; y < height; y += 2 * gap) {
        int *row = image + y * width;
        const int *above = image + (y > 0 ? y - gap : gap) * width;
        const int *below = image + (y + gap < height ? y + gap : y - gap) * width;
        for (long x = 0; x < width; x += gap)
            row[x] = lifted(step, row[x], above[x], below[x]);
    }
}

void pyramid_build(int *image, long width, long height)
{
    for (long gap = 1; gap < PYRAMID_TILE; gap *= 2) {
        lift_across(predict, image, width, height, gap);
        lift_across(update, image, width, height, gap);
        lift_down(predict, image, width, height, gap);
        lift_down(update, image, width, height, gap);
    }
}

void pyramid_collapse(int *image, long width, long height)
{
    for (long gap = PYRAMID_TILE / 2; gap > 0; gap /= 2) {
        lift_down(undo_update, image, width, height, gap);
        lift_down(undo_predict, image, width, height, gap);
        lift_across(undo_update, image, width, height, gap);
        lift_across(undo_predict, image, width, height, gap);
    }
}
