/* Decodes an image from a pyramid of quantised wavelet coefficients. */
#include <inttypes.h>
#include <math.h>

#include "../input/bytes.h"
#include "../input/checksum.h"
#include "pyramid.h"

static int read_side(struct bytes *file, const char *name)
{
    int side = bytes_integer(file, 2, name, PYRAMID_TILE, PYRAMID_MAX_SIDE);
    if (side % PYRAMID_TILE != 0)
        bytes_fail(file, "%s must be a multiple of %d", name, PYRAMID_TILE);
    return side;
}

static void print_summary(const int *image, long width, long height)
{
    uint64_t checksum = CHECKSUM_START;
    for (long y = 0; y < height; y++) {
        /* Weighted by place, so that the sum notices pixels that are swapped. It is below 2^59. */
        int64_t sum = 0;
        for (long x = 0; x < width; x++)
            sum += (int64_t)(x + 1) * image[y * width + x];
        checksum = checksum_add(checksum_add(checksum, (double)(sum >> 32)), (uint32_t)sum);
    }
    printf("pixels %ld x %ld\nchecksum %016" PRIx64 "\n", width, height, checksum);
}

int main(int argc, char **argv)
{
    bool print_pixels = argc == 3 && strcmp(argv[1], "--pixels") == 0;
    if (argc != 2 + print_pixels || argv[argc - 1][0] == '-') {
        fprintf(stderr, "usage: wavelet [--pixels] PYRAMID\n");
        return 2;
    }
    struct bytes file = bytes_open(argv[argc - 1]);
    bytes_expect_heading(&file, "PYRAMID");
    long width = read_side(&file, "the width"), height = read_side(&file, "the height");
    double step = bytes_integer(&file, 4, "the step", 1, INT32_MAX);
    double spread = bytes_integer(&file, 4, "the spread", 1, INT32_MAX);
    int *image = calloc((size_t)(width * height), sizeof *image);
    if (!image)
        bytes_fail(&file, "not enough memory for %ld x %ld pixels", width, height);
    for (long i = 0; i < width * height; i++)
        image[i] = bytes_integer(&file, 4, "a level", -INT32_MAX, INT32_MAX);
    bytes_close(&file);

    /*
     * A level is (coefficient / step)^(3/4), rounded. The best guess at the coefficient is the
     * centroid of that bin under a Laplace density, whose mean magnitude is `spread`.
     */
    for (long i = 0; i < width * height; i++) {
        int level = image[i], coefficient = 0;
        if (level != 0) {
            double low = step * pow(abs(level) - 0.5, 4.0 / 3);
            double bin = step * pow(abs(level) + 0.5, 4.0 / 3) - low;
            double centroid = low + spread - bin / expm1(bin / spread);
            coefficient = centroid < INT32_MAX ? (int)(centroid + 0.5) : INT32_MAX;
        }
        image[i] = level < 0 ? -coefficient : coefficient;
    }
    pyramid_collapse(image, width, height);

    if (print_pixels)
        for (long i = 0; i < width * height; i++)
            printf("%d\n", image[i]);
    else
        print_summary(image, width, height);
    free(image);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("wavelet: cannot write the results");
        return 1;
    }
    return 0;
}
