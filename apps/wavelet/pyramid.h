/*
 * The reversible 5/3 wavelet transform of Le Gall and Tabatabai, in place, with mirrored edges.
 * Level k works on every 2^k-th row and column, and leaves its details at the odd ones of those.
 */
#ifndef APPS_WAVELET_PYRAMID_H
#define APPS_WAVELET_PYRAMID_H

#define PYRAMID_LEVELS 4
#define PYRAMID_TILE (1 << PYRAMID_LEVELS) /* each side is a multiple of this */
#define PYRAMID_MAX_SIDE 16384

void pyramid_build(int *image, long width, long height);
void pyramid_collapse(int *image, long width, long height);

#endif
