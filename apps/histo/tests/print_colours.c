/* Prints HSVtoRGB over the whole hexcone, of which the app's own images use one edge. */
#define main histo_main
#include "../histo.c" /* NOLINT(bugprone-suspicious-include) */
#undef main

int main(void)
{
    for (int hue = 0; hue < 360; hue += 10) {
        for (int saturation = 0; saturation <= 100; saturation += 25) {
            for (int value = 0; value <= 100; value += 20) {
                struct rgb colour = HSVtoRGB(hue, saturation / 100.0f, value / 100.0f);
                printf("%d %d %d %d %d %d\n", hue, saturation, value, colour.red, colour.green,
                       colour.blue);
            }
        }
    }
    return 0;
}
