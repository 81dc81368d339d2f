#include "model.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_integration.h>

#define TOLERANCE 1e-3
#define MAX_INTERVALS 4000
#define STEHFEST_TERMS 10

/* V_k of Stehfest's Algorithm 368 (CACM 13, 1970). */
static const double stehfest_weights[STEHFEST_TERMS] = {
    1.0 / 12,      -385.0 / 12,   1279.0,         -46871.0 / 3, 505465.0 / 6,
    -473915.0 / 2, 1127735.0 / 3, -1020215.0 / 3, 328125.0 / 2, -65625.0 / 2,
};

/* All that the integrands need. The integrals nest, so each has its own workspace. */
struct probe {
    const struct package *package;
    double radius, t;
    gsl_integration_workspace *wavenumbers, *angles;
};

static struct probe open_probe(const struct package *package, double t)
{
    return (struct probe){.package = package,
                          .t = t,
                          .wavenumbers = gsl_integration_workspace_alloc(MAX_INTERVALS),
                          .angles = gsl_integration_workspace_alloc(MAX_INTERVALS)};
}

static void close_probe(struct probe *probe)
{
    gsl_integration_workspace_free(probe->wavenumbers);
    gsl_integration_workspace_free(probe->angles);
}

/* The integral will be added to a term of size `scale`. QAGS may give up on one that is next to
 * zero, which does no harm while its error is small beside that term. */
static double integrate(double (*f)(double, void *), struct probe *probe, double from, double to,
                        double scale, gsl_integration_workspace *workspace)
{
    gsl_function function = {f, probe};
    if (!workspace)
        return NAN;
    double result, error;
    int status = gsl_integration_qags(&function, from, to, 0, TOLERANCE, MAX_INTERVALS, workspace,
                                      &result, &error);
    return status == GSL_SUCCESS || error <= TOLERANCE * scale ? result : NAN;
}

/* A layer over the impedance `below` has the impedance (1 + g) / ((1 - g) k u). This is g. */
static double reflection(const struct layer *layer, double u, double below)
{
    double kuz = layer->conductivity * u * below;
    return exp(-2 * u * layer->thickness) * (kuz - 1) / (kuz + 1);
}

/* The package's impedance at wavenumber x and Laplace variable s, less the 1 / (k u) of a
 * half-space of silicon. */
static double excess_impedance(const struct package *p, double x, double s)
{
    double z = p->sink_resistance * p->sink_width * p->sink_width;

    double u = sqrt(x * x + s / p->copper.diffusivity);
    double g = reflection(&p->copper, u, z);
    z = (1 + g) / ((1 - g) * p->copper.conductivity * u) + 1 / p->interface_conductance;

    u = sqrt(x * x + s / p->silicon.diffusivity);
    g = reflection(&p->silicon, u, z);
    return 2 * g / ((1 - g) * p->silicon.conductivity * u);
}

/* Its response to a step: Z / s, inverted by Gaver-Stehfest. */
static double excess_step(const struct package *p, double x, double t)
{
    if (t == STEADY)
        return excess_impedance(p, x, 0);
    double sum = 0;
    for (int k = 1; k <= STEHFEST_TERMS; k++) {
        double s = k * log(2.0) / t;
        sum += stehfest_weights[k - 1] * excess_impedance(p, x, s) / s;
    }
    return sum * log(2.0) / t;
}

/* The excess falls as exp(-2 x d), so it is e^-10 of the half-space's part here. */
static double last_wavenumber(const struct package *p)
{
    return 5 / p->silicon.thickness;
}

static double point_integrand(double x, void *data)
{
    const struct probe *probe = data;
    return excess_step(probe->package, x, probe->t) * j0(x * probe->radius) * x;
}

/* At a distance from a point source of 1 W. */
static double point_rise(struct probe probe, double distance)
{
    const struct package *p = probe.package;
    double t = probe.t;
    probe.radius = distance;
    double steady = 1 / (p->silicon.conductivity * distance);
    double half_space = steady;
    if (t != STEADY)
        half_space *= erfc(distance / (2 * sqrt(p->silicon.diffusivity * t)));
    double excess =
        integrate(point_integrand, &probe, 0, last_wavenumber(p), steady, probe.wavenumbers);
    return (half_space + excess) / (2 * M_PI);
}

static double disk_integrand(double x, void *data)
{
    const struct probe *probe = data;
    return excess_step(probe->package, x, probe->t) * j1(x * probe->radius) * probe->radius;
}

static double disk_rise(struct probe probe, double radius)
{
    const struct package *p = probe.package;
    double t = probe.t;
    probe.radius = radius;
    double half_space = radius / p->silicon.conductivity;
    if (t != STEADY) {
        double z = radius / (2 * sqrt(p->silicon.diffusivity * t));
        half_space *= (1 - exp(-z * z)) / (z * sqrt(M_PI)) + erfc(z);
    }
    double excess =
        integrate(disk_integrand, &probe, 0, last_wavenumber(p), half_space, probe.wavenumbers);
    return half_space + excess;
}

double disk_response(const struct package *p, double radius, double t)
{
    struct probe probe = open_probe(p, t);
    double rise = disk_rise(probe, radius);
    close_probe(&probe);
    return rise;
}

/* A thin sector of a disk gives the centre its share of the whole disk's rise. */
static double sector_integrand(double angle, void *data)
{
    const struct probe *probe = data;
    return disk_rise(*probe, probe->radius / cos(angle));
}

/* At the apex of a triangle, whose base lies `height` away and runs from `from` to `to`, measured
 * from the foot of the perpendicular. A negative height makes the triangle count as negative. */
static double triangle_rise(struct probe probe, double height, double from, double to)
{
    /* A point on the base's line, to within rounding, sees no area. */
    if (fabs(height) < 1e-9 * (to - from))
        return 0;
    probe.radius = fabs(height);
    double sum = integrate(sector_integrand, &probe, atan2(from, probe.radius),
                           atan2(to, probe.radius), 0, probe.angles);
    return (height > 0 ? sum : -sum) / (2 * M_PI);
}

double rectangle_response(const struct package *p, const struct rectangle *source, double x,
                          double y, double t)
{
    double left = source->left - x, right = left + source->width;
    double bottom = source->bottom - y, top = bottom + source->height;
    struct probe probe = open_probe(p, t);
    double rise = triangle_rise(probe, right, bottom, top);
    rise += triangle_rise(probe, top, left, right);
    rise += triangle_rise(probe, -left, bottom, top);
    rise += triangle_rise(probe, -bottom, left, right);
    close_probe(&probe);
    return rise;
}

/* Heat from beyond this distance adds about TOLERANCE of the whole. In steady state it falls off
 * as in a cooling fin; before that, it has not had the time to arrive. */
static double reach(const struct package *p, double t)
{
    double sideways = p->silicon.conductivity * p->silicon.thickness +
                      p->copper.conductivity * p->copper.thickness;
    double fin_length = sqrt(sideways * p->sink_resistance) * p->sink_width;
    double diffusivity = fmax(p->silicon.diffusivity, p->copper.diffusivity);
    return fmin(8 * fin_length, 6 * sqrt(diffusivity * t));
}

/* No heat crosses the edges, so they mirror the chip onto a square lattice. One eighth of the
 * lattice is summed. */
double edge_response(const struct package *p, double t)
{
    double last = reach(p, t) / p->sink_width;
    struct probe probe = open_probe(p, t);
    double sum = 0;
    for (int i = 1; i <= last && !isnan(sum); i++) {
        for (int j = 0; j <= i && i * i + j * j <= last * last; j++) {
            int copies = j == 0 || j == i ? 4 : 8;
            sum += copies * point_rise(probe, p->sink_width * sqrt(i * i + j * j));
        }
    }
    close_probe(&probe);
    return sum;
}
