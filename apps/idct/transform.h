/* The inverse discrete cosine transform of an 8 x 8 block, as IEEE 1180 defines its reference. */
#ifndef APPS_IDCT_TRANSFORM_H
#define APPS_IDCT_TRANSFORM_H

/* Call once, before the first block. */
void initialise_idct(void);

/* In place, row after row: coefficients in, and values from -256 to 255 out. */
void reference_idct(short *block);

#endif
