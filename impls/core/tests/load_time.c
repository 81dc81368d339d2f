/*
 * Run under libmemo.so with MEMO_SAVE to make the file, and with MEMO_LOAD and an
 * argument to time its loading, which the first call does. Run plainly, it times a million of j0.
 */
#include <math.h>
#include <stdio.h>
#include <time.h>

int main(int count, char **words)
{
    (void)words;
    int calls = count > 1 ? 1 : 1000000;
    struct timespec start, end;
    double sum = 0;
    clock_gettime(CLOCK_MONOTONIC, &start);
    for (int i = 0; i < calls; i++)
        sum += j0(1e-4 * (i + 1));
    clock_gettime(CLOCK_MONOTONIC, &end);
    printf("%.2f\n", 1e3 * (double)(end.tv_sec - start.tv_sec) +
                         1e-6 * (double)(end.tv_nsec - start.tv_nsec));
    return isnan(sum);
}
