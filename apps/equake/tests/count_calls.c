/* Linked with --wrap=sin and --wrap=cos, counts the calls that a one-thread run really makes. */
#include <stdio.h>

/* The linker fixes these names. */
double real_sin(double x) __asm__("__real_sin");
double real_cos(double x) __asm__("__real_cos");
double counted_sin(double x) __asm__("__wrap_sin");
double counted_cos(double x) __asm__("__wrap_cos");

static long sin_calls, cos_calls;

double counted_sin(double x)
{
    sin_calls++;
    return real_sin(x);
}

double counted_cos(double x)
{
    cos_calls++;
    return real_cos(x);
}

__attribute__((destructor)) static void print_calls(void)
{
    printf("calls %ld %ld\n", sin_calls, cos_calls);
}
