/* Michaud's analytical model of temperature in a chip (INRIA research report 5744).
 * Units are SI. Temperatures are kelvin above the air. */
#ifndef ATMI_MODEL_H
#define ATMI_MODEL_H

#include <math.h>

/* The time to ask for when the steady state is wanted. */
#define STEADY INFINITY

struct layer {
    double thickness;    /* m */
    double conductivity; /* W/mK */
    double diffusivity;  /* m^2/s */
};

struct package {
    struct layer silicon, copper;
    double interface_conductance; /* W/m^2K */
    double sink_resistance;       /* K/W */
    double sink_width;            /* m */
};

/* The origin is the centre of the sink. */
struct rectangle {
    double left, bottom, width, height;
};

/* Each is the rise t seconds after the source is switched on, or NaN if an integral did not
 * converge. GSL's error handler must be off. The first two take the layers to be unbounded. */

/* At the centre of a disk of 1 W/m^2. */
double disk_response(const struct package *package, double radius, double t);

/* At (x, y), from a rectangle of 1 W/m^2. */
double rectangle_response(const struct package *package, const struct rectangle *source, double x,
                          double y, double t);

/* What the sink's edges add, for each watt of a chip that is small beside the sink. */
double edge_response(const struct package *package, double t);

#endif
