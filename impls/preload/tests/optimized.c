/* Calls that the compiler rewrites: sin and cos become one sincos, and cbrt(27.0) a constant. */
#include <math.h>
#include <stdio.h>

int main(void)
{
    double sum = 0;
    for (int i = 0; i < 20000; i++) {
        volatile double angle = 1 + i % 64;
        double x = angle;
        sum += sin(x) * cos(x);
    }
    printf("%a %a\n", sum, cbrt(27.0));
    return 0;
}
