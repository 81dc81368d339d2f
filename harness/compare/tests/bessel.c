/* A short workload whose hot loop stands behind DEAD_WORDS words of code that never runs. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#ifndef DEAD_WORDS
#define DEAD_WORDS 1
#endif

void never_called(void)
{
    __asm__(".skip %c0" : : "i"(4 * DEAD_WORDS));
}

__attribute__((noinline)) double sum_over(long distinct)
{
    double sum = 0;
    for (long call = 0; call < 1000000; call++)
        sum += j0(2 + (double)(call % distinct) / 1000);
    return sum;
}

int main(int argc, char **argv)
{
    printf("%.17g\n", sum_over(argc > 1 ? strtol(argv[1], NULL, 10) : 1));
}
