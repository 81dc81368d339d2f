/* Counts points in a grid of bins, and draws the counts as a PPM image. */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "histogram.h"

struct rgb {
    unsigned char red, green, blue;
};
_Static_assert(sizeof(struct rgb) == 3, "a row of pixels is written as it lies in memory");

static struct rgb to_bytes(float red, float green, float blue)
{
    return (struct rgb){(unsigned char)(255 * red + 0.5f), (unsigned char)(255 * green + 0.5f),
                        (unsigned char)(255 * blue + 0.5f)};
}

/* Smith's hexcone model. Hue is in degrees, from 0 to below 360; the others are from 0 to 1. */
struct rgb HSVtoRGB(float hue, float saturation, float value)
{
    int sector = (int)(hue / 60);
    float along = hue / 60 - (float)sector;
    float lowest = value * (1 - saturation);
    float falling = value * (1 - saturation * along);
    float rising = value * (1 - saturation * (1 - along));
    switch (sector) {
    case 0:
        return to_bytes(value, rising, lowest);
    case 1:
        return to_bytes(falling, value, lowest);
    case 2:
        return to_bytes(lowest, value, rising);
    case 3:
        return to_bytes(lowest, falling, value);
    case 4:
        return to_bytes(rising, lowest, value);
    default:
        return to_bytes(value, lowest, falling);
    }
}

/* Shades of red, from a quarter to full brightness. The cube root keeps low counts apart. */
static void draw(const struct histogram *histogram)
{
    static struct rgb row[HISTOGRAM_MAX_SIDE];
    printf("P6\n%ld %ld\n255\n", histogram->width, histogram->height);
    for (long y = 0; y < histogram->height; y++) {
        for (long x = 0; x < histogram->width; x++) {
            uint8_t count = histogram->counts[y * histogram->width + x];
            row[x] = HSVtoRGB(0, 1, (float)(cbrt(1 + 63.0 * count / UINT8_MAX) / 4));
        }
        fwrite(row, sizeof *row, (size_t)histogram->width, stdout);
    }
}

static void print_counts(const struct histogram *histogram)
{
    for (long bin = 0; bin < histogram->width * histogram->height; bin++) {
        if (histogram->counts[bin] > 0)
            printf("%ld %ld %d\n", bin % histogram->width, bin / histogram->width,
                   histogram->counts[bin]);
    }
}

int main(int argc, char **argv)
{
    bool as_text = argc == 3 && strcmp(argv[1], "--counts") == 0;
    if (argc != 2 + as_text || argv[argc - 1][0] == '-') {
        fprintf(stderr, "usage: histo POINTS > IMAGE.ppm\n       histo --counts POINTS\n");
        return 2;
    }
    struct histogram histogram = read_histogram(argv[argc - 1]);
    if (as_text)
        print_counts(&histogram);
    else
        draw(&histogram);
    free(histogram.counts);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("histo: cannot write the results");
        return 1;
    }
    return 0;
}
