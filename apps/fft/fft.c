/* Prints a sound's spectrum, averaged over its frames (Bartlett's method). */
#include <math.h>
#include <stdio.h>

#include "../input/arguments.h"
#include "sound.h"

#define MAX_FRAME_SAMPLES (1L << 20)

static void swap(double *one, double *other)
{
    double kept = *one;
    *one = *other;
    *other = kept;
}

static void sort_by_reversed_bits(double *real, double *imaginary, long size)
{
    for (long index = 1, reversed = 0; index < size; index++) {
        long bit = size / 2;
        for (; reversed & bit; bit /= 2)
            reversed ^= bit;
        reversed |= bit;
        if (index < reversed) {
            swap(&real[index], &real[reversed]);
            swap(&imaginary[index], &imaginary[reversed]);
        }
    }
}

/* Cooley and Tukey's radix-2 transform, in place. `size` is a power of two. */
static void transform(double *real, double *imaginary, long size)
{
    sort_by_reversed_bits(real, imaginary, size);
    for (long half = 1; half < size; half *= 2) {
        for (long start = 0; start < size; start += 2 * half) {
            for (long k = 0; k < half; k++) {
                double angle = -M_PI * (double)k / (double)half;
                double twiddle_real = cos(angle);
                double twiddle_imaginary = sin(angle);
                long even = start + k, odd = even + half;
                double turned_real = twiddle_real * real[odd] - twiddle_imaginary * imaginary[odd];
                double turned_imaginary =
                    twiddle_real * imaginary[odd] + twiddle_imaginary * real[odd];
                real[odd] = real[even] - turned_real;
                imaginary[odd] = imaginary[even] - turned_imaginary;
                real[even] += turned_real;
                imaginary[even] += turned_imaginary;
            }
        }
    }
}

/* Adds the next frame's power to each bin from 0 Hz to half the sampling rate. */
static void add_frame(struct sound *sound, long size, double *power)
{
    static double real[MAX_FRAME_SAMPLES], imaginary[MAX_FRAME_SAMPLES];
    for (long i = 0; i < size; i++) {
        real[i] = sound_next(sound);
        imaginary[i] = 0;
    }
    transform(real, imaginary, size);
    for (long bin = 0; bin <= size / 2; bin++)
        power[bin] += real[bin] * real[bin] + imaginary[bin] * imaginary[bin];
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fprintf(stderr, "usage: fft FRAME_SAMPLES SOUND.wav\n");
        return 2;
    }
    long size = argument_integer(argv[1], "FRAME_SAMPLES", 2, MAX_FRAME_SAMPLES);
    if (size & (size - 1)) {
        fprintf(stderr, "FRAME_SAMPLES must be a power of two, not %ld\n", size);
        return 2;
    }
    struct sound sound = sound_open(argv[2]);
    long frames = sound.samples / size;
    if (frames == 0)
        bytes_fail(&sound.bytes, "%ld samples do not fill a frame of %ld", sound.samples, size);

    static double power[MAX_FRAME_SAMPLES / 2 + 1];
    for (long frame = 0; frame < frames; frame++)
        add_frame(&sound, size, power);
    sound_close(&sound);

    printf("frames %ld\nbin_width_hz %.17g\n", frames, sound.rate_hz / (double)size);
    for (long bin = 0; bin <= size / 2; bin++) {
        int sides = bin == 0 || bin == size / 2 ? 1 : 2; /* the others have a mirror image */
        printf("%.17g\n", sqrt(sides * power[bin] / (double)frames) / (double)size);
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("fft: cannot write the results");
        return 1;
    }
    return 0;
}
