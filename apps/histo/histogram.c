#include "histogram.h"

#include <stdlib.h>

#include "../input/rows.h"

struct histogram read_histogram(const char *path)
{
    struct rows rows;
    rows_open(&rows, path);
    rows_next_format(&rows);

    struct histogram histogram;
    rows_next_heading(&rows, "bins", 3, "bins WIDTH HEIGHT");
    histogram.width = rows_integer(&rows, 1, "the width", 1, HISTOGRAM_MAX_SIDE);
    histogram.height = rows_integer(&rows, 2, "the height", 1, HISTOGRAM_MAX_SIDE);
    histogram.counts = calloc((size_t)histogram.height, (size_t)histogram.width);
    if (!histogram.counts)
        rows_fail(&rows, "not enough memory for %ld x %ld bins", histogram.width, histogram.height);

    while (rows_next(&rows)) {
        rows_expect(&rows, 2, "X Y");
        long x = rows_integer(&rows, 0, "X", 0, histogram.width - 1);
        long y = rows_integer(&rows, 1, "Y", 0, histogram.height - 1);
        uint8_t *count = &histogram.counts[y * histogram.width + x];
        if (*count < UINT8_MAX)
            ++*count;
    }
    rows_close(&rows);
    return histogram;
}
