/* Codes speech at four bits a sample, decodes it again, and says how much was lost. */
#include <inttypes.h>
#include <math.h>

#include "../input/bytes.h"
#include "../input/checksum.h"
#include "codec.h"

#define MAX_SAMPLES 500000000

static void check_count(const struct bytes *speech, long long samples)
{
    if (samples > MAX_SAMPLES)
        bytes_fail(speech, "more than the limit of %d samples", MAX_SAMPLES);
}

static void round_trip(struct bytes *speech, bool print_samples)
{
    struct codec coder = codec_start(), decoder = codec_start();
    uint64_t checksum = CHECKSUM_START;
    double signal = 0, noise = 0;
    long count = 0;
    do {
        check_count(speech, ++count); /* a pipe has no size to check beforehand */
        int sample = bytes_integer(speech, 2, "a sample", INT16_MIN, INT16_MAX);
        int code = codec_encode(&coder, sample);
        int heard = codec_decode(&decoder, code);
        signal += (double)sample * sample;
        noise += (double)(heard - sample) * (heard - sample);
        checksum = checksum_add(checksum, heard);
        if (print_samples)
            printf("%d %d\n", code, heard);
    } while (!bytes_at_end(speech));
    if (!print_samples)
        printf("samples %ld\nsignal_to_noise_db %.17g\nchecksum %016" PRIx64 "\n", count,
               10 * log10((signal + 1) / (noise + 1)), checksum);
}

int main(int argc, char **argv)
{
    bool print_samples = argc == 4 && strcmp(argv[1], "--samples") == 0;
    const char *search = argc == 3 + print_samples ? argv[argc - 2] : "";
    codec_uses_binary_search = strcmp(search, "binary") == 0;
    if (!codec_uses_binary_search && strcmp(search, "linear") != 0) {
        fprintf(stderr, "usage: adpcm [--samples] linear|binary SPEECH\n");
        return 2;
    }
    struct bytes speech = bytes_open(argv[argc - 1]);
    bytes_expect_heading(&speech, "SPEECH");
    check_count(&speech, bytes_left(&speech) / 2);
    round_trip(&speech, print_samples);
    bytes_close(&speech);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("adpcm: cannot write the results");
        return 1;
    }
    return 0;
}
