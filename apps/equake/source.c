#include "source.h"

#include <math.h>

double rise_time_s;

double phi0(double t)
{
    if (t > rise_time_s)
        return 1.0;
    return t / rise_time_s - sin(2 * M_PI * t / rise_time_s) / (2 * M_PI);
}

double phi1(double t)
{
    if (t > rise_time_s)
        return 0.0;
    return (1.0 - cos(2 * M_PI * t / rise_time_s)) / rise_time_s;
}

double phi2(double t)
{
    if (t > rise_time_s)
        return 0.0;
    return 2 * M_PI * sin(2 * M_PI * t / rise_time_s) / (rise_time_s * rise_time_s);
}
