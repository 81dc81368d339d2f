/* Stands for the reader's program in the manual's commands. It takes any arguments. */
#include <math.h>
#include <stdio.h>

__attribute__((noinline)) static double wave(double x)
{
    return j0(x) * j1(x) + exp(sin(x)) * sqrt(x);
}

int main(void)
{
    double sum = 0;
    for (int i = 0; i < 50000; i++)
        sum += wave(i % 100 + 0.5);
    FILE *result = fopen("result.dat", "w");
    if (!result)
        return 1;
    fprintf(result, "%.17g\n", sum);
    printf("%.17g\n", sum);
    return fclose(result) != 0;
}
