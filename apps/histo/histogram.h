/* A two-dimensional histogram whose counts stop at 255, filled from a file of points. */
#ifndef APPS_HISTO_HISTOGRAM_H
#define APPS_HISTO_HISTOGRAM_H

#include <stdint.h>

#define HISTOGRAM_MAX_SIDE 16384

struct histogram {
    long width, height;
    uint8_t *counts; /* row after row, from the top; the caller frees it */
};

/* Exits with a message if the file is not a list of points. */
struct histogram read_histogram(const char *path);

#endif
