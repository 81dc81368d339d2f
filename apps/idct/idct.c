/* Decodes a film of quantised 8 x 8 blocks into PGM images, one after another. */
#include "../input/bytes.h"
#include "transform.h"

#define MAX_BLOCKS_A_SIDE 1024
#define MAX_FRAMES 32767

static int clamp(int value, int low, int high)
{
    return value < low ? low : value > high ? high : value;
}

static void read_block(struct bytes *film, const int *steps, short *block)
{
    memset(block, 0, 64 * sizeof *block);
    int count = bytes_integer(film, 1, "the number of coefficients", 0, 64);
    for (int i = 0; i < count; i++) {
        int place = bytes_integer(film, 1, "a coefficient's place", 0, 63);
        int level = bytes_integer(film, 2, "a coefficient's level", -2048, 2047);
        block[place] = (short)clamp(level * steps[place], -2048, 2047);
    }
}

static void decode_frame(struct bytes *film, const int *steps, int columns, int rows)
{
    static unsigned char strip[8][8 * MAX_BLOCKS_A_SIDE];
    printf("P5\n%d %d\n255\n", 8 * columns, 8 * rows);
    for (int row = 0; row < rows; row++) {
        for (int column = 0; column < columns; column++) {
            short block[64];
            read_block(film, steps, block);
            reference_idct(block);
            for (int y = 0; y < 8; y++)
                for (int x = 0; x < 8; x++)
                    strip[y][8 * column + x] = (unsigned char)clamp(block[8 * y + x] + 128, 0, 255);
        }
        for (int y = 0; y < 8; y++)
            fwrite(strip[y], 8, (size_t)columns, stdout);
    }
}

int main(int argc, char **argv)
{
    if (argc != 2 || argv[1][0] == '-') {
        fprintf(stderr, "usage: idct FILM > FRAMES.pgm\n");
        return 2;
    }
    struct bytes film = bytes_open(argv[1]);
    bytes_expect_heading(&film, "BLOCKS");
    int columns = bytes_integer(&film, 2, "the number of columns", 1, MAX_BLOCKS_A_SIDE);
    int rows = bytes_integer(&film, 2, "the number of rows", 1, MAX_BLOCKS_A_SIDE);
    int frames = bytes_integer(&film, 2, "the number of frames", 1, MAX_FRAMES);
    int steps[64];
    for (int place = 0; place < 64; place++)
        steps[place] = bytes_integer(&film, 1, "a step", 1, INT8_MAX);

    initialise_idct();
    for (int frame = 0; frame < frames; frame++)
        decode_frame(&film, steps, columns, rows);
    bytes_close(&film);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("idct: cannot write the frames");
        return 1;
    }
    return 0;
}
