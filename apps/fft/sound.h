/* Reads a WAV file of 16-bit samples. A fault ends the program, as in ../input/bytes.h. */
#ifndef APPS_FFT_SOUND_H
#define APPS_FFT_SOUND_H

#include "../input/bytes.h"

#define SOUND_MAX_BYTES (1 << 30)
#define SOUND_MAX_CHANNELS 64

struct sound {
    struct bytes bytes;
    int rate_hz, channels;
    long samples; /* in each channel */
};

/* Reads up to the first sample. */
struct sound sound_open(const char *path);

/* The mean of the channels at the next instant, from -1 to 1. */
double sound_next(struct sound *sound);

void sound_close(struct sound *sound);

#endif
