/* Writes speech-like sound: a buzz or a hiss through three resonances, a syllable at a time. */
#include <math.h>

#include "../input/arguments.h"
#include "../input/bytes.h"
#include "../input/random.h"

#define RATE_HZ 8000
#define FORMANTS 3
#define MAX_SYLLABLE 2400
#define BACKGROUND 12 /* the peak of the line's noise */

/* Fills `sound` and returns its peak. */
static double articulate(struct random *random, double *sound, long length)
{
    static const double lowest_hz[] = {270, 850, 2200}, highest_hz[] = {750, 2200, 3000};
    bool voiced = random_below(random, 5) > 0;
    long period = RATE_HZ / (90 + random_below(random, 130));
    for (long i = 0; i < length; i++)
        sound[i] = voiced ? pow(0.95, (double)(i % period)) - 20.0 / (double)period
                          : random_between(random, -1, 1);
    for (int formant = 0; formant < FORMANTS; formant++) {
        double hz = random_between(random, lowest_hz[formant], highest_hz[formant]);
        double radius = exp(-M_PI * (60 + 60 * formant) / RATE_HZ);
        double turn = 2 * radius * cos(2 * M_PI * hz / RATE_HZ), last = 0, before = 0;
        for (long i = 0; i < length; i++) {
            sound[i] += turn * last - radius * radius * before;
            before = last;
            last = sound[i];
        }
    }
    double peak = 0;
    for (long i = 0; i < length; i++)
        peak = fmax(peak, fabs(sound[i]));
    return peak;
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fprintf(stderr, "usage: generate SECONDS SEED\n");
        return 2;
    }
    long left = RATE_HZ * argument_integer(argv[1], "SECONDS", 1, 36000);
    struct random random = {(uint64_t)argument_integer(argv[2], "SEED", 0, INT32_MAX)};

    fputs("SPEECH\1", stdout);
    while (left > 0) {
        static double sound[MAX_SYLLABLE];
        long length = MAX_SYLLABLE / 3 + random_below(&random, MAX_SYLLABLE * 2 / 3);
        double loudness = random_below(&random, 6) ? random_between(&random, 2000, 28000) : 0;
        double gain = loudness / articulate(&random, sound, length);
        for (long i = 0; i < length && left > 0; i++, left--) {
            double swell = sin(M_PI * (double)i / (double)length);
            double noise = random_between(&random, -BACKGROUND, BACKGROUND);
            bytes_put(lround(gain * swell * sound[i] + noise), 2);
        }
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("generate: cannot write the speech");
        return 1;
    }
    return 0;
}
