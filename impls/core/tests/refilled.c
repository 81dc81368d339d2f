/* A region that reads an array, which each run fills otherwise, with as many stores. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static double weights[1000];

__attribute__((noinline)) static double weigh(int first)
{
    double sum = 0;
    for (int i = 0; i < 200; i++)
        sum = sum / 2 + sqrt(weights[(first + 7 * i) % 1000]);
    return sum;
}

int main(int count, char **words)
{
    for (int i = 0; i < 1000; i++)
        weights[i] = i + strtod(words[count - 1], NULL);
    double sum = 0;
    for (volatile int i = 0; i < 20000; i++)
        sum += weigh(i % 5);
    printf("%a\n", sum);
    return 0;
}
