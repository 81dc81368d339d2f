/*
 * Reads the images of a PPM file, raw (P6) or plain (P3), a row at a time.
 * Every fault prints "file:line: cause" and ends the program with status 1.
 */
#ifndef APPS_RGB2HSI_PPM_H
#define APPS_RGB2HSI_PPM_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define PPM_MAX_SIDE 16384
#define PPM_MAX_GAP_BYTES 65536 /* of blanks and comments before a number */

struct ppm {
    long width, height, max_level; /* of the current image */

    /* The reader's own. */
    const char *path;
    FILE *file;
    long line, images, rows_read;
    bool is_plain, has_crlf;
};

struct ppm ppm_open(const char *path);
void ppm_close(struct ppm *ppm);

/* Reads a header. False at the end of a file that held an image. */
bool ppm_next_image(struct ppm *ppm);

/* Red, green and blue of each pixel, from 0 to max_level. */
void ppm_read_row(struct ppm *ppm, uint16_t *levels);

#endif
