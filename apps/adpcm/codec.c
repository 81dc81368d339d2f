#include "codec.h"

#include <stdlib.h>

#define CODE_SIGN 8
#define MIN_SCALE 544
#define MAX_SCALE 5120

bool codec_uses_binary_search;

static short power2[15] = {1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384};

/* The quantiser, in 128ths of log2(difference / step), and what each magnitude does to the step. */
static short thresholds[7] = {-124, 80, 178, 246, 300, 349, 400};
static const short levels[8] = {-2048, 4, 135, 213, 273, 323, 373, 425};
static const short scale_changes[8] = {-12, 18, 41, 64, 112, 198, 355, 1122};
static const short activities[8] = {0, 0, 0, 1, 1, 1, 3, 7};

/* How many entries of a rising table are at most `val`. */
static int quan(int val, short *table, int size)
{
    int i = 0;
    while (i < size && val >= table[i])
        i++;
    return i;
}

/* The same for power2 alone, in four comparisons. */
static int quan_binary(int val)
{
    int i = 0;
    if (val >= power2[7])
        i = 8;
    if (val >= power2[i + 3])
        i += 4;
    if (val >= power2[i + 1])
        i += 2;
    if (val >= power2[i])
        i += 1;
    return i;
}

static int bit_length(int magnitude)
{
    return codec_uses_binary_search ? quan_binary(magnitude) : quan(magnitude, power2, 15);
}

static int clamp(int value, int low, int high)
{
    return value < low ? low : value > high ? high : value;
}

static struct floating to_floating(int value)
{
    int magnitude = abs(value), exponent = bit_length(magnitude);
    int mantissa = magnitude ? (magnitude << 6) >> exponent : 32;
    return (struct floating){value < 0, (short)exponent, (short)mantissa};
}

/* Twice the product of a weight and a past value. */
static int weigh(int weight, struct floating past)
{
    struct floating factor = to_floating(weight >> 2);
    int exponent = factor.exponent + past.exponent;
    int mantissa = (factor.mantissa * past.mantissa + 48) >> 4;
    int product = exponent > 19 ? mantissa << (exponent - 19) : mantissa >> (19 - exponent);
    return factor.negative != past.negative ? -product : product;
}

struct forecast {
    int signal, from_zeros, scale;
};

static struct forecast predict(const struct codec *codec)
{
    int zeros = 0, poles = 0;
    for (int i = 0; i < CODEC_ZEROS; i++)
        zeros += weigh(codec->zero[i], codec->difference[i]);
    for (int i = 0; i < CODEC_POLES; i++)
        poles += weigh(codec->pole[i], codec->signal[i]);
    int slow = codec->slow_scale >> 6, blend = clamp(codec->speed >> 2, 0, 64);
    return (struct forecast){clamp((zeros + poles) >> 1, -16383, 16383), zeros >> 1,
                             slow + (codec->fast_scale - slow) * blend / 64};
}

static int quantise(int difference, int scale)
{
    int magnitude = abs(difference), exponent = bit_length(magnitude >> 1);
    int logarithm = (exponent << 7) + (((magnitude << 7) >> exponent) & 127);
    return (difference < 0 ? CODE_SIGN : 0) | quan(logarithm - (scale >> 2), thresholds, 7);
}

static int dequantise(int code, int scale)
{
    int logarithm = levels[code & 7] + (scale >> 2);
    if (logarithm < 0)
        return 0;
    int magnitude = ((128 + (logarithm & 127)) << (logarithm >> 7)) >> 7;
    return code & CODE_SIGN ? -magnitude : magnitude;
}

/* The step follows speech quickly, and a steady signal slowly. */
static void adapt_scale(struct codec *codec, int magnitude, int scale)
{
    codec->fast_scale =
        clamp(scale + ((scale_changes[magnitude] * 32 - scale) >> 5), MIN_SCALE, MAX_SCALE);
    codec->slow_scale += codec->fast_scale + (-codec->slow_scale >> 6);
    codec->short_mean += ((activities[magnitude] << 9) - codec->short_mean) >> 5;
    codec->long_mean += ((activities[magnitude] << 11) - codec->long_mean) >> 7;
    bool changing =
        scale < 1536 || abs(4 * codec->short_mean - codec->long_mean) >= codec->long_mean >> 3;
    codec->speed += ((changing ? 512 : 0) - codec->speed) >> 4;
}

/* Each weight leaks, and moves by the signs of a correlation. The bounds keep the poles stable. */
static void adapt_predictor(struct codec *codec, int difference, int pole_input, int signal)
{
    int *pole = codec->pole, sign = (pole_input > 0) - (pole_input < 0);
    int first = sign * codec->pole_sign[0], second = sign * codec->pole_sign[1];
    pole[1] += 128 * second - (clamp(pole[0], -8191, 8191) >> 5) * first - (pole[1] >> 7);
    pole[1] = clamp(pole[1], -12288, 12288);
    pole[0] = clamp(pole[0] + 192 * first - (pole[0] >> 8), pole[1] - 15360, 15360 - pole[1]);
    for (int i = 0; i < CODEC_ZEROS; i++) {
        codec->zero[i] -= codec->zero[i] >> 8;
        if (difference != 0)
            codec->zero[i] += (difference < 0) == codec->difference[i].negative ? 128 : -128;
    }

    for (int i = CODEC_ZEROS - 1; i > 0; i--)
        codec->difference[i] = codec->difference[i - 1];
    codec->difference[0] = to_floating(difference);
    codec->signal[1] = codec->signal[0];
    codec->signal[0] = to_floating(signal);
    codec->pole_sign[1] = codec->pole_sign[0];
    codec->pole_sign[0] = sign < 0 ? -1 : 1;
}

/* Returns the signal as the decoder hears it, in 14 bits. */
static int advance(struct codec *codec, struct forecast forecast, int code)
{
    int difference = dequantise(code, forecast.scale);
    int signal = clamp(forecast.signal + difference, -8192, 8191);
    adapt_scale(codec, code & 7, forecast.scale);
    adapt_predictor(codec, difference, difference + forecast.from_zeros, signal);
    return signal;
}

struct codec codec_start(void)
{
    return (struct codec){.fast_scale = MIN_SCALE, .slow_scale = MIN_SCALE << 6};
}

int codec_encode(struct codec *codec, int sample)
{
    struct forecast forecast = predict(codec);
    int code = quantise((sample >> 2) - forecast.signal, forecast.scale);
    advance(codec, forecast, code);
    return code;
}

int codec_decode(struct codec *codec, int code)
{
    return 4 * advance(codec, predict(codec), code);
}
