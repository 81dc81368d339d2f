/* A faulty preload library: its j0 is wrong, and its sin ends the process. */
#include <math.h>
#include <signal.h>

double j0(double x)
{
    return x;
}

double sin(double x)
{
    raise(SIGKILL);
    return x;
}
