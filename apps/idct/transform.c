#include "transform.h"

#include <math.h>

static double cosines[8][8]; /* by frequency, then position */

void initialise_idct(void)
{
    for (int frequency = 0; frequency < 8; frequency++) {
        double norm = frequency == 0 ? sqrt(1.0 / 8) : sqrt(2.0 / 8);
        for (int position = 0; position < 8; position++)
            cosines[frequency][position] = norm * cos((2 * position + 1) * frequency * M_PI / 16);
    }
}

void reference_idct(short *block)
{
    double across[8][8];
    for (int v = 0; v < 8; v++) {
        for (int x = 0; x < 8; x++) {
            double sum = 0;
            for (int u = 0; u < 8; u++)
                sum += cosines[u][x] * block[8 * v + u];
            across[v][x] = sum;
        }
    }
    for (int y = 0; y < 8; y++) {
        for (int x = 0; x < 8; x++) {
            double sum = 0;
            for (int v = 0; v < 8; v++)
                sum += cosines[v][y] * across[v][x];
            int value = (int)floor(sum + 0.5);
            block[8 * y + x] = (short)(value < -256 ? -256 : value > 255 ? 255 : value);
        }
    }
}
