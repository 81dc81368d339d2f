/* Converts images from RGB to HSI, and prints the mean of each square tile. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "../input/arguments.h"
#include "ppm.h"

#define DEFAULT_TILE_PIXELS 32

struct hsi {
    double hue, saturation, intensity;
};

/* The angle from red about the grey axis, from 0 to 360 degrees; 0 for a grey. */
double hue_degrees(double red, double green, double blue)
{
    double radius = sqrt((red - green) * (red - green) + (red - blue) * (green - blue));
    if (radius == 0)
        return 0;
    double cosine = ((red - green) + (red - blue)) / 2 / radius;
    if (fabs(cosine) > 1) /* by rounding */
        cosine = cosine > 0 ? 1 : -1;
    double angle = acos(cosine) * 180 / M_PI;
    return blue <= green ? angle : 360 - angle;
}

/* Gonzalez and Woods's model. The colours, saturation and intensity are from 0 to 1. */
static struct hsi to_hsi(double red, double green, double blue)
{
    double sum = red + green + blue;
    double least = red < green ? red : green;
    least = blue < least ? blue : least;
    return (struct hsi){hue_degrees(red, green, blue), sum > 0 ? 1 - 3 * least / sum : 0, sum / 3};
}

static void add_row(struct ppm *image, long tile, struct hsi *sums)
{
    static uint16_t levels[3 * PPM_MAX_SIDE];
    ppm_read_row(image, levels);
    double full = (double)image->max_level;
    for (long left = 0; left < image->width; left += tile, sums++) {
        for (long x = left; x < left + tile && x < image->width; x++) {
            const uint16_t *rgb = &levels[3 * x];
            struct hsi pixel = to_hsi(rgb[0] / full, rgb[1] / full, rgb[2] / full);
            sums->hue += pixel.hue;
            sums->saturation += pixel.saturation;
            sums->intensity += pixel.intensity;
        }
    }
}

/* Tiles at the right and lower edges may be smaller. */
static void convert(struct ppm *image, long tile)
{
    static struct hsi sums[PPM_MAX_SIDE];
    long across = (image->width + tile - 1) / tile;
    printf("tiles %ld x %ld\n", across, (image->height + tile - 1) / tile);
    for (long top = 0; top < image->height; top += tile) {
        long rows = image->height - top < tile ? image->height - top : tile;
        memset(sums, 0, (size_t)across * sizeof *sums);
        for (long row = 0; row < rows; row++)
            add_row(image, tile, sums);
        for (long i = 0; i < across; i++) {
            double pixels = (double)(rows * (i + 1 < across ? tile : image->width - i * tile));
            printf("%.17g %.17g %.17g\n", sums[i].hue / pixels, sums[i].saturation / pixels,
                   sums[i].intensity / pixels);
        }
    }
}

int main(int argc, char **argv)
{
    int first = argc > 2 && strcmp(argv[1], "--tile") == 0 ? 3 : 1;
    if (first >= argc || argv[first][0] == '-') {
        fprintf(stderr, "usage: rgb2hsi [--tile PIXELS] IMAGE.ppm...\n");
        return 2;
    }
    long tile =
        first > 1 ? argument_integer(argv[2], "PIXELS", 1, PPM_MAX_SIDE) : DEFAULT_TILE_PIXELS;
    for (int i = first; i < argc; i++) {
        struct ppm image = ppm_open(argv[i]);
        while (ppm_next_image(&image))
            convert(&image, tile);
        ppm_close(&image);
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("rgb2hsi: cannot write the results");
        return 1;
    }
    return 0;
}
