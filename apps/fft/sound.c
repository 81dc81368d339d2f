#include "sound.h"

enum {
    MAX_HEADER_BYTES = 1 << 24, /* of all the chunks before the samples */
    LEAST_UNKNOWN_SIZE = 0x7fff0000,
    FORMAT_BYTES = 16,
    FORMAT_PCM = 1,
    FORMAT_EXTENSIBLE = -2, /* 0xfffe; the real format follows */
    EXTENSION_BYTES = 10,   /* up to the end of that */
};

static void read_name(struct bytes *bytes, char name[4])
{
    for (int i = 0; i < 4; i++)
        name[i] = (char)bytes_integer(bytes, 1, "a chunk's name", INT8_MIN, INT8_MAX);
}

static void expect_name(struct bytes *bytes, const char *expected)
{
    char name[4];
    read_name(bytes, name);
    if (memcmp(name, expected, sizeof name) != 0)
        bytes_fail(bytes, "not a WAV file: expected '%s'", expected);
}

static void skip(struct bytes *bytes, long count)
{
    while (count-- > 0)
        bytes_integer(bytes, 1, "a chunk", INT8_MIN, INT8_MAX);
}

static void read_format(struct sound *sound, int size)
{
    struct bytes *bytes = &sound->bytes;
    if (size < FORMAT_BYTES)
        bytes_fail(bytes, "the 'fmt' chunk is too short");
    int format = bytes_integer(bytes, 2, "the format", INT16_MIN, INT16_MAX);
    sound->channels = bytes_integer(bytes, 2, "the number of channels", 1, SOUND_MAX_CHANNELS);
    sound->rate_hz = bytes_integer(bytes, 4, "the sampling rate", 1, INT32_MAX);
    skip(bytes, 6); /* two sizes that follow from the rest */
    int bits = bytes_integer(bytes, 2, "a sample's bits", INT16_MIN, INT16_MAX);
    if (format == FORMAT_EXTENSIBLE && size >= FORMAT_BYTES + EXTENSION_BYTES) {
        skip(bytes, EXTENSION_BYTES - 2);
        format = bytes_integer(bytes, 2, "the format", INT16_MIN, INT16_MAX);
    }
    if (format != FORMAT_PCM || bits != 16)
        bytes_fail(bytes, "the samples must be 16-bit PCM; convert them with 'sox IN -b 16 OUT'");
}

/* A writer to a pipe cannot go back to fill in the size, and leaves one of about 2 or 4 GiB. */
static long read_data_size(struct bytes *bytes)
{
    long long size = (uint32_t)bytes_integer(bytes, 4, "a chunk's size", INT32_MIN, INT32_MAX);
    if (size >= LEAST_UNKNOWN_SIZE)
        size = bytes_left(bytes);
    if (size < 0)
        bytes_fail(bytes, "the sound does not give its length; save it to a file first");
    if (size > SOUND_MAX_BYTES)
        bytes_fail(bytes, "the samples take more than the limit of %d bytes", SOUND_MAX_BYTES);
    return (long)size;
}

struct sound sound_open(const char *path)
{
    struct sound sound = {.bytes = bytes_open(path)};
    struct bytes *bytes = &sound.bytes;
    expect_name(bytes, "RIFF");
    skip(bytes, 4);
    expect_name(bytes, "WAVE");
    for (;;) {
        char name[4];
        read_name(bytes, name);
        if (memcmp(name, "data", sizeof name) == 0) {
            long size = read_data_size(bytes);
            if (sound.channels == 0)
                bytes_fail(bytes, "the samples come before their 'fmt' chunk");
            sound.samples = size / 2 / sound.channels;
            return sound;
        }
        int size = bytes_integer(bytes, 4, "a chunk's size", 0, SOUND_MAX_BYTES);
        long end = bytes->offset + size + size % 2; /* chunks begin at even bytes */
        if (end > MAX_HEADER_BYTES)
            bytes_fail(bytes, "more than %d bytes come before the samples", MAX_HEADER_BYTES);
        if (memcmp(name, "fmt ", sizeof name) == 0)
            read_format(&sound, size);
        skip(bytes, end - bytes->offset);
    }
}

double sound_next(struct sound *sound)
{
    double sum = 0;
    for (int channel = 0; channel < sound->channels; channel++)
        sum += bytes_integer(&sound->bytes, 2, "a sample", INT16_MIN, INT16_MAX);
    return sum / sound->channels / 32768;
}

/* Chunks after the samples, such as tags, are left unread. */
void sound_close(struct sound *sound)
{
    fclose(sound->bytes.file);
}
