#include "microbench/empty.h"

double empty_unary(double x)
{
    return x;
}

double empty_binary(double x, double y)
{
    (void)y;
    return x;
}
