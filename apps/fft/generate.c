/* Writes a WAV file: a tone at half of full scale, in faint white noise. */
#include <math.h>
#include <stdio.h>

#include "../input/arguments.h"
#include "../input/random.h"
#include "sound.h"

#define RATE_HZ 8000L
#define TONE_AMPLITUDE 16384
#define NOISE_AMPLITUDE 160

static void put_header(long samples)
{
    fputs("RIFF", stdout);
    bytes_put(36 + 2 * samples, 4);
    fputs("WAVEfmt ", stdout);
    bytes_put(16, 4);
    bytes_put(1, 2); /* PCM */
    bytes_put(1, 2); /* channels */
    bytes_put(RATE_HZ, 4);
    bytes_put(2 * RATE_HZ, 4); /* bytes a second */
    bytes_put(2, 2);           /* bytes an instant */
    bytes_put(16, 2);          /* bits a sample */
    fputs("data", stdout);
    bytes_put(2 * samples, 4);
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        fprintf(stderr, "usage: generate SAMPLES MILLIHERTZ SEED\n");
        return 2;
    }
    long samples = argument_integer(argv[1], "SAMPLES", 1, SOUND_MAX_BYTES / 2);
    double hertz = (double)argument_integer(argv[2], "MILLIHERTZ", 1, 500 * RATE_HZ) / 1000;
    struct random random = {(uint64_t)argument_integer(argv[3], "SEED", 0, INT32_MAX)};

    put_header(samples);
    for (long i = 0; i < samples; i++) {
        double tone = TONE_AMPLITUDE * sin(2 * M_PI * hertz * (double)i / RATE_HZ);
        bytes_put(lround(tone + random_between(&random, -NOISE_AMPLITUDE, NOISE_AMPLITUDE)), 2);
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("generate: cannot write the sound");
        return 1;
    }
    return 0;
}
