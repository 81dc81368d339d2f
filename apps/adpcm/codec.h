/* Adaptive differential PCM at four bits a sample, in the manner of CCITT's G.721. */
#ifndef APPS_ADPCM_CODEC_H
#define APPS_ADPCM_CODEC_H

#include <stdbool.h>

#define CODEC_POLES 2
#define CODEC_ZEROS 6

/* The standard's floating point: a mantissa of six bits, from 32 to 63. */
struct floating {
    bool negative;
    short exponent, mantissa;
};

/* The coder and the decoder each keep one, and change it in step. */
struct codec {
    int pole[CODEC_POLES], zero[CODEC_ZEROS]; /* the predictor's weights; 16,384 is one */
    struct floating signal[CODEC_POLES], difference[CODEC_ZEROS]; /* the newest first */
    int pole_sign[CODEC_POLES];
    int fast_scale, slow_scale; /* log2 of the step, times 2^9 and 2^15 */
    int short_mean, long_mean;  /* of the codes' size */
    int speed;                  /* 0 follows the slow scale, and 256 or more the fast one */
};

extern bool codec_uses_binary_search;

struct codec codec_start(void);

/* A sample has 16 bits. A code is a sign bit above three bits of magnitude. */
int codec_encode(struct codec *codec, int sample);
int codec_decode(struct codec *codec, int code);

#endif
