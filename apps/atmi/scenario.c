#include "scenario.h"

#include <stdlib.h>
#include <string.h>

#include "../input/rows.h"

#define AT(member) offsetof(struct package, member)

/* The ranges are wide of any real package, and catch a value in the wrong unit. */
static const struct parameter parameters[PARAMETER_COUNT] = {
    {"silicon_thickness", "m", AT(silicon.thickness), 0.5e-3, 1e-5, 1e-2},
    {"silicon_conductivity", "W/mK", AT(silicon.conductivity), 120, 5, 5000},
    {"silicon_diffusivity", "m^2/s", AT(silicon.diffusivity), 7e-5, 1e-7, 1e-2},
    {"interface_conductance", "W/m^2K", AT(interface_conductance), 4e4, 100, 1e9},
    {"copper_thickness", "m", AT(copper.thickness), 5e-3, 1e-4, 0.1},
    {"copper_conductivity", "W/mK", AT(copper.conductivity), 400, 5, 5000},
    {"copper_diffusivity", "m^2/s", AT(copper.diffusivity), 1.16e-4, 1e-7, 1e-2},
    {"sink_resistance", "K/W", AT(sink_resistance), 0.3, 1e-4, 20},
    {"sink_width", "m", AT(sink_width), 0.07, 1e-3, 0.5},
};

static double number_within(const struct rows *rows, int index, const char *name, double min,
                            double max, const char *unit)
{
    double value = rows_number(rows, index, name);
    if (value < min || value > max)
        rows_fail(rows, "%s must be from %g to %g %s, not %g", name, min, max, unit, value);
    return value;
}

static double read_length(const struct rows *rows, int index, const char *name)
{
    return number_within(rows, index, name, 1e-9, 10, "m");
}

static double read_watts(const struct rows *rows, int index)
{
    return number_within(rows, index, "the power", 0, 1e9, "W");
}

static double read_seconds(const struct rows *rows, int index, const char *name)
{
    return number_within(rows, index, name, 1e-12, 1e9, "s");
}

/* Counts one more item, and returns its index. */
static int next_index(const struct rows *rows, int *count, int limit, const char *what)
{
    if (*count == limit)
        rows_fail(rows, "more than the limit of %d %s", limit, what);
    return (*count)++;
}

static const struct parameter *find_parameter(const struct rows *rows, int index)
{
    for (int i = 0; i < PARAMETER_COUNT; i++) {
        if (rows_is(rows, index, parameters[i].name))
            return &parameters[i];
    }
    return NULL;
}

/* Reads values from field `first` to the end. No valid value is zero, so zero means not given. */
static void read_parameter(struct scenario *s, const struct rows *rows, const struct parameter *p,
                           int first, double *values)
{
    if (*parameter_in(&s->package, p) != 0)
        rows_fail(rows, "%s is given twice", p->name);
    for (int i = first; i < rows->count; i++)
        values[i - first] = number_within(rows, i, p->name, p->min, p->max, p->unit);
    *parameter_in(&s->package, p) = values[0];
}

static void read_sweep(struct scenario *s, const struct rows *rows)
{
    int count = rows->count - 2;
    if (count < 1 || count > MAX_SWEEP_VALUES)
        rows_fail(rows, "a sweep takes a parameter and 1 to %d values", MAX_SWEEP_VALUES);
    struct sweep sweep = {.parameter = find_parameter(rows, 1), .count = count};
    if (!sweep.parameter)
        rows_fail(rows, "unknown parameter '%.40s'", rows->field[1]);
    read_parameter(s, rows, sweep.parameter, 2, sweep.values);
    s->sweeps[s->sweep_count++] = sweep;
    s->package_count *= count;
    if (s->package_count > MAX_PACKAGES)
        rows_fail(rows, "the sweeps make more than the limit of %d packages", MAX_PACKAGES);
}

static struct sensor *add_sensor(struct scenario *s, const struct rows *rows, double x, double y)
{
    if (s->disk_radius > 0)
        rows_fail(rows, "a disk takes no sensors: it is seen from its centre");
    struct sensor *sensor = &s->sensors[next_index(rows, &s->sensor_count, MAX_SENSORS, "sensors")];
    *sensor = (struct sensor){.x = x, .y = y, .line = rows->line};
    return sensor;
}

static void read_sensor(struct scenario *s, const struct rows *rows)
{
    rows_expect(rows, 4, "sensor NAME X Y");
    if (strlen(rows->field[1]) > MAX_NAME_BYTES || strchr(rows->field[1], '\t'))
        rows_fail(rows, "a name has at most %d bytes, and no tab", MAX_NAME_BYTES);
    double x = rows_number(rows, 2, "x"), y = rows_number(rows, 3, "y");
    struct sensor *sensor = add_sensor(s, rows, x, y);
    snprintf(sensor->name, sizeof sensor->name, "%s", rows->field[1]);
}

static struct rectangle read_shape(const struct rows *rows, int first)
{
    struct rectangle shape;
    shape.left = rows_number(rows, first, "the left edge");
    shape.bottom = rows_number(rows, first + 1, "the bottom edge");
    shape.width = read_length(rows, first + 2, "the width");
    shape.height = read_length(rows, first + 3, "the height");
    return shape;
}

static void read_grid(struct scenario *s, const struct rows *rows)
{
    rows_expect(rows, 7, "grid LEFT BOTTOM WIDTH HEIGHT COLUMNS ROWS");
    struct rectangle area = read_shape(rows, 1);
    int across = (int)rows_integer(rows, 5, "the number of columns", 1, MAX_SENSORS);
    int up = (int)rows_integer(rows, 6, "the number of rows", 1, MAX_SENSORS);
    for (int j = 0; j < up; j++) {
        for (int i = 0; i < across; i++) {
            struct sensor *sensor = add_sensor(s, rows, area.left + (i + 0.5) * area.width / across,
                                               area.bottom + (j + 0.5) * area.height / up);
            snprintf(sensor->name, sizeof sensor->name, "x%dy%d", i, j);
        }
    }
}

static void read_rectangle(struct scenario *s, const struct rows *rows)
{
    rows_expect(rows, 7, "rectangle NAME LEFT BOTTOM WIDTH HEIGHT WATTS");
    if (s->disk_radius > 0)
        rows_fail(rows, "a disk must be the only source");
    if (s->phase_count > 0)
        rows_fail(rows, "rectangles must come before phases");
    struct source *source = &s->sources[next_index(rows, &s->source_count, MAX_SOURCES, "sources")];
    source->shape = read_shape(rows, 2);
    source->watts = read_watts(rows, 6);
    source->line = rows->line;
}

static void read_disk(struct scenario *s, const struct rows *rows)
{
    rows_expect(rows, 3, "disk RADIUS WATTS");
    if (s->source_count > 0 || s->sensor_count > 0)
        rows_fail(rows, "a disk must be the only source, and takes no sensors");
    s->disk_radius = read_length(rows, 1, "the radius");
    s->sources[s->source_count++] = (struct source){.watts = read_watts(rows, 2)};
    s->sensors[s->sensor_count++] = (struct sensor){.name = "centre"};
}

static void add_time(struct scenario *s, const struct rows *rows, double t)
{
    if (s->trace_steps > 0)
        rows_fail(rows, "a trace cannot be combined with 'steady' or 'step'");
    s->times[next_index(rows, &s->time_count, MAX_TIMES, "times")] = t;
}

static void read_steady(struct scenario *s, const struct rows *rows)
{
    rows_expect(rows, 1, "steady");
    add_time(s, rows, STEADY);
}

static void read_step(struct scenario *s, const struct rows *rows)
{
    rows_expect(rows, 4, "step FIRST LAST COUNT");
    double first = read_seconds(rows, 1, "the first time");
    double last = read_seconds(rows, 2, "the last time");
    int count = (int)rows_integer(rows, 3, "the number of times", 1, MAX_TIMES);
    if (count == 1 ? last != first : last <= first)
        rows_fail(rows, "the last time must be after the first, or the same for a count of 1");
    for (int i = 0; i < count - 1; i++)
        add_time(s, rows, first * pow(last / first, (double)i / (count - 1)));
    add_time(s, rows, last);
}

static void read_trace(struct scenario *s, const struct rows *rows)
{
    rows_expect(rows, 3, "trace INTERVAL STEPS");
    if (s->time_count > 0 || s->trace_steps > 0)
        rows_fail(rows, "a trace cannot be combined with 'steady', 'step' or another trace");
    s->trace_interval = read_seconds(rows, 1, "the interval");
    s->trace_steps = (int)rows_integer(rows, 2, "the number of steps", 2, MAX_STEPS);
}

static void read_phase(struct scenario *s, const struct rows *rows)
{
    if (s->trace_steps == 0 || s->source_count == 0)
        rows_fail(rows, "a phase must come after the sources and the 'trace' row");
    rows_expect(rows, 2 + s->source_count, "phase STEPS, then WATTS for each source");
    struct phase *phase = &s->phases[next_index(rows, &s->phase_count, MAX_PHASES, "phases")];
    phase->steps = (int)rows_integer(rows, 1, "the number of steps", 1, MAX_STEPS);
    phase->watts = calloc((size_t)s->source_count, sizeof *phase->watts);
    if (!phase->watts)
        rows_fail(rows, "out of memory");
    for (int i = 0; i < s->source_count; i++)
        phase->watts[i] = read_watts(rows, 2 + i);
}

static void read_row(struct scenario *s, const struct rows *rows)
{
    static const struct {
        const char *keyword;
        void (*read)(struct scenario *, const struct rows *);
    } readers[] = {
        {"sweep", read_sweep},   {"rectangle", read_rectangle}, {"disk", read_disk},
        {"sensor", read_sensor}, {"grid", read_grid},           {"steady", read_steady},
        {"step", read_step},     {"trace", read_trace},         {"phase", read_phase},
    };
    for (size_t i = 0; i < sizeof readers / sizeof *readers; i++) {
        if (rows_is(rows, 0, readers[i].keyword)) {
            readers[i].read(s, rows);
            return;
        }
    }
    const struct parameter *parameter = find_parameter(rows, 0);
    if (parameter) {
        rows_expect(rows, 2, "PARAMETER VALUE");
        read_parameter(s, rows, parameter, 1, parameter_in(&s->package, parameter));
    } else if (rows_is(rows, 0, "version")) {
        rows_expect(rows, 2, "version 1");
        if (rows_number(rows, 1, "the version") != 1)
            rows_fail(rows, "this program reads version 1, not version %.40s", rows->field[1]);
    } else {
        rows_fail(rows, "unknown keyword '%.40s' (a title or a comment starts with #)",
                  rows->field[0]);
    }
}

/* The model of the sink's edges holds for a chip that is small beside the sink. */
static void check_on_sink(const struct scenario *s, struct rows *rows, long line, double x,
                          double y)
{
    double width = s->package.sink_width;
    for (int i = 0; i < s->sweep_count; i++) {
        for (int j = 0; j < s->sweeps[i].count; j++) {
            if (s->sweeps[i].parameter->offset == AT(sink_width))
                width = fmin(width, s->sweeps[i].values[j]);
        }
    }
    rows->line = line;
    if (fabs(x) > width / 4 || fabs(y) > width / 4)
        rows_fail(rows,
                  "(%g, %g) is outside the middle of the sink: x and y must be within %g m of 0", x,
                  y, width / 4);
}

static void check_whole(const struct scenario *s, struct rows *rows)
{
    rows->line = 0;
    if (s->source_count == 0)
        rows_fail(rows, "no source: add a 'rectangle' or a 'disk' row");
    if (s->sensor_count == 0)
        rows_fail(rows, "no sensor: add a 'sensor' or a 'grid' row");
    if (s->time_count == 0 && s->trace_steps == 0)
        rows_fail(rows, "nothing to compute: add a 'steady', 'step' or 'trace' row");
    if (s->trace_steps > 0 && s->phase_count == 0)
        rows_fail(rows, "the trace has no 'phase' row");
    for (int i = 0; i < s->source_count; i++) {
        const struct rectangle *r = &s->sources[i].shape;
        check_on_sink(s, rows, s->sources[i].line, r->left, r->bottom);
        check_on_sink(s, rows, s->sources[i].line, r->left + r->width, r->bottom + r->height);
    }
    for (int i = 0; i < s->sensor_count; i++)
        check_on_sink(s, rows, s->sensors[i].line, s->sensors[i].x, s->sensors[i].y);
}

void read_scenario(struct scenario *s, const char *path)
{
    struct rows rows;
    s->path = path;
    s->package_count = 1;
    rows_open(&rows, path);
    while (rows_next(&rows))
        read_row(s, &rows);
    for (int i = 0; i < PARAMETER_COUNT; i++) {
        double *value = parameter_in(&s->package, &parameters[i]);
        if (*value == 0)
            *value = parameters[i].standard;
    }
    check_whole(s, &rows);
    rows_close(&rows);
}
