/* Prints the temperatures that a scenario file asks for. Threads share out independent responses,
 * and one thread adds them in a fixed order, so the output does not depend on their number. */
#include <gsl/gsl_errno.h>
#include <gsl/gsl_spline.h>
#include <stdio.h>
#include <stdlib.h>

#include "scenario.h"

/* A trace interpolates its step responses in the logarithm of time, to about half a percent. */
#define KNOTS_PER_DECADE 4

#ifdef _OPENMP
#define PARALLEL_FOR _Pragma("omp parallel for schedule(dynamic)")
#else
#define PARALLEL_FOR
#endif

static _Noreturn void fail(const struct scenario *s, const char *cause)
{
    fprintf(stderr, "%s: %s\n", s->path, cause);
    exit(EXIT_FAILURE);
}

static double *new_numbers(const struct scenario *s, int count)
{
    double *numbers = calloc((size_t)count, sizeof *numbers);
    if (!numbers)
        fail(s, "out of memory");
    return numbers;
}

/* Kelvin for each watt, on an unbounded sink. */
static double source_response(const struct scenario *s, const struct source *source,
                              const struct sensor *sensor, double t)
{
    double radius = s->disk_radius;
    if (radius > 0)
        return disk_response(&s->package, radius, t) / (M_PI * radius * radius);
    const struct rectangle *shape = &source->shape;
    return rectangle_response(&s->package, shape, sensor->x, sensor->y, t) /
           (shape->width * shape->height);
}

static double *edge_responses(const struct scenario *s, const double *times, int count)
{
    double *edges = new_numbers(s, count);
    PARALLEL_FOR
    for (int k = 0; k < count; k++)
        edges[k] = s->disk_radius > 0 ? 0 : edge_response(&s->package, times[k]);
    return edges;
}

/* Kelvin for each watt at one sensor, as [source][time]. */
static double *step_responses(const struct scenario *s, const struct sensor *sensor,
                              const double *times, const double *edges, int count)
{
    int total = s->source_count * count;
    double *responses = new_numbers(s, total);
    PARALLEL_FOR
    for (int n = 0; n < total; n++) {
        int k = n % count;
        responses[n] = source_response(s, &s->sources[n / count], sensor, times[k]) + edges[k];
    }
    for (int n = 0; n < total; n++) {
        if (!isfinite(responses[n]))
            fail(s, "an integral did not converge: the silicon is too thin for so wide a spread");
    }
    return responses;
}

static void print_row(struct scenario *s, const struct sensor *sensor, double t, double rise)
{
    for (int i = 0; i < s->sweep_count; i++)
        printf("%.17g\t", *parameter_in(&s->package, s->sweeps[i].parameter));
    printf("%s\t%.17g\t%.17g\n", sensor->name, t, rise);
}

static void compute_steps(struct scenario *s)
{
    double *edges = edge_responses(s, s->times, s->time_count);
    for (int j = 0; j < s->sensor_count; j++) {
        double *responses = step_responses(s, &s->sensors[j], s->times, edges, s->time_count);
        for (int k = 0; k < s->time_count; k++) {
            double rise = 0;
            for (int i = 0; i < s->source_count; i++)
                rise += s->sources[i].watts * responses[i * s->time_count + k];
            print_row(s, &s->sensors[j], s->times[k], rise);
        }
        free(responses);
    }
    free(edges);
}

/* Each change in the source's power starts a step response. The phases repeat to the end.
 * response[n] and rise[n] are values after n + 1 intervals. */
static void convolve(const struct scenario *s, int source, const double *response, double *rise)
{
    double watts = 0;
    int start = 0;
    for (int p = 0; start < s->trace_steps; p = (p + 1) % s->phase_count) {
        double change = s->phases[p].watts[source] - watts;
        for (int n = start; n < s->trace_steps; n++)
            rise[n] += change * response[n - start];
        watts = s->phases[p].watts[source];
        start += s->phases[p].steps;
    }
}

static void compute_trace(struct scenario *s)
{
    int steps = s->trace_steps;
    int knots = 1 + (int)ceil(KNOTS_PER_DECADE * log10(steps));
    double *times = new_numbers(s, knots), *log_steps = new_numbers(s, knots);
    for (int k = 0; k < knots; k++) {
        log_steps[k] = log(steps) * ((double)k / (knots - 1));
        times[k] = s->trace_interval * exp(log_steps[k]);
    }
    double *edges = edge_responses(s, times, knots);
    double *response = new_numbers(s, steps);
    gsl_spline *spline = gsl_spline_alloc(gsl_interp_cspline, (size_t)knots);
    if (!spline)
        fail(s, "out of memory");

    for (int j = 0; j < s->sensor_count; j++) {
        double *at_knots = step_responses(s, &s->sensors[j], times, edges, knots);
        double *rise = new_numbers(s, steps);
        for (int i = 0; i < s->source_count; i++) {
            gsl_spline_init(spline, log_steps, &at_knots[(ptrdiff_t)i * knots], (size_t)knots);
            for (int n = 0; n < steps; n++)
                response[n] = gsl_spline_eval(spline, log(n + 1), NULL);
            convolve(s, i, response, rise);
        }
        for (int n = 0; n < steps; n++)
            print_row(s, &s->sensors[j], (n + 1) * s->trace_interval, rise[n]);
        free(rise);
        free(at_knots);
    }
    gsl_spline_free(spline);
    free(response);
    free(edges);
    free(log_steps);
    free(times);
}

/* The last sweep varies fastest. */
static void choose_package(struct scenario *s, int combination)
{
    for (int i = s->sweep_count - 1; i >= 0; i--) {
        const struct sweep *sweep = &s->sweeps[i];
        *parameter_in(&s->package, sweep->parameter) = sweep->values[combination % sweep->count];
        combination /= sweep->count;
    }
}

int main(int argc, char **argv)
{
    static struct scenario scenario;
    if (argc != 2) {
        fprintf(stderr, "usage: %s SCENARIO\n", argv[0]);
        return 2;
    }
    read_scenario(&scenario, argv[1]);
    gsl_set_error_handler_off();

    for (int i = 0; i < scenario.sweep_count; i++)
        printf("%s\t", scenario.sweeps[i].parameter->name);
    printf("sensor\ttime_s\trise_k\n");
    for (int i = 0; i < scenario.package_count; i++) {
        choose_package(&scenario, i);
        if (scenario.trace_steps > 0)
            compute_trace(&scenario);
        else
            compute_steps(&scenario);
    }
    if (fflush(stdout) != 0 || ferror(stdout))
        fail(&scenario, "cannot write the results");
    return 0;
}
