/* Integrates a function over the unit square by plain Monte Carlo sampling. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "../input/arguments.h"
#include "../input/random.h"

#define MAX_SAMPLES 1000000000L
#define BATCH_SAMPLES 4096L
#define EXPONENT 0.7

/* Each batch has its own stream and sums, so that the result does not depend on the threads. */
struct batch {
    uint64_t seed;
    long samples;
    double sum, sum_of_squares;
};

/* Its integral is pi (1 + 1/e) / (1 + pi^2) / (1 + EXPONENT)^2. */
static double integrand(double x, double y)
{
    return exp(-x) * sin(M_PI * x) * pow(y, EXPONENT) * -log(y);
}

static void sample_batch(struct batch *batch)
{
    struct random random = {batch->seed};
    double sum = 0, sum_of_squares = 0;
    for (long i = 0; i < batch->samples; i++) {
        double x = random_between(&random, 0, 1);
        double y = 1 - random_between(&random, 0, 1); /* never 0, which has no logarithm */
        double value = integrand(x, y);
        sum += value;
        sum_of_squares += value * value;
    }
    batch->sum = sum;
    batch->sum_of_squares = sum_of_squares;
}

static void print_estimate(const struct batch *batches, long count, long samples)
{
    double sum = 0, sum_of_squares = 0;
    for (long i = 0; i < count; i++) {
        sum += batches[i].sum;
        sum_of_squares += batches[i].sum_of_squares;
    }
    double mean = sum / samples;
    double variance = (sum_of_squares - sum * mean) / (samples - 1);
    printf("samples %ld\n", samples);
    printf("integral %.17g\n", mean);
    printf("standard_error %.17g\n", sqrt(fmax(variance, 0) / samples));
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fprintf(stderr, "usage: control SAMPLES SEED\n");
        return 2;
    }
    long samples = argument_integer(argv[1], "SAMPLES", 2, MAX_SAMPLES);
    struct random seeds = {(uint64_t)argument_integer(argv[2], "SEED", 0, INT32_MAX)};

    long count = (samples + BATCH_SAMPLES - 1) / BATCH_SAMPLES;
    struct batch *batches = calloc((size_t)count, sizeof *batches);
    if (!batches) {
        fprintf(stderr, "control: not enough memory for %ld samples\n", samples);
        return 1;
    }
    for (long i = 0; i < count; i++) {
        batches[i].seed = random_bits(&seeds);
        batches[i].samples = i < count - 1 ? BATCH_SAMPLES : samples - i * BATCH_SAMPLES;
    }

#ifdef _OPENMP
#pragma omp parallel for
#endif
    for (long i = 0; i < count; i++)
        sample_batch(&batches[i]);

    print_estimate(batches, count, samples);
    free(batches);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("control: cannot write the results");
        return 1;
    }
    return 0;
}
