/* A scenario file: the package, the floorplan, and what to compute. README.md has the format. */
#ifndef ATMI_SCENARIO_H
#define ATMI_SCENARIO_H

#include <stddef.h>

#include "model.h"

#define MAX_NAME_BYTES 63
#define MAX_SOURCES 1000
#define MAX_SENSORS 10000
#define MAX_TIMES 1000
#define MAX_PHASES 1000
#define MAX_STEPS 100000
#define MAX_SWEEP_VALUES 100
#define MAX_PACKAGES 10000
#define PARAMETER_COUNT 9

struct parameter {
    const char *name, *unit;
    size_t offset; /* in struct package */
    double standard, min, max;
};

struct source {
    struct rectangle shape;
    double watts;
    long line;
};

struct sensor {
    char name[MAX_NAME_BYTES + 1];
    double x, y;
    long line;
};

struct sweep {
    const struct parameter *parameter;
    int count;
    double values[MAX_SWEEP_VALUES];
};

struct phase {
    int steps;
    double *watts; /* one for each source */
};

struct scenario {
    const char *path;
    struct package package;
    struct sweep sweeps[PARAMETER_COUNT];
    int sweep_count;
    int package_count; /* combinations of the swept values */

    /* Above zero, the only source is a disk, and the only sensor is at its centre. */
    double disk_radius;
    struct source sources[MAX_SOURCES];
    int source_count;
    struct sensor sensors[MAX_SENSORS];
    int sensor_count;

    /* Either the times at which to give the response to a step, or a trace. */
    double times[MAX_TIMES];
    int time_count;
    double trace_interval;
    int trace_steps;
    struct phase phases[MAX_PHASES];
    int phase_count;
};

static inline double *parameter_in(struct package *package, const struct parameter *parameter)
{
    return (double *)((char *)package + parameter->offset);
}

/* Fills a zeroed scenario. A fault is reported with its file and line, and ends the program. */
void read_scenario(struct scenario *scenario, const char *path);

#endif
