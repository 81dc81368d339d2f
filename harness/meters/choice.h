/* Which meters an experiment asks for (docs/meters.md). A zeroed choice is the default. */
#ifndef HARNESS_METERS_CHOICE_H
#define HARNESS_METERS_CHOICE_H

#include <stdbool.h>

#include "harness/base/pool.h"

enum meter_name {
    METER_TIME,
    METER_PERF,
    METER_ENERGY, /* the first of the next four that works */
    METER_POWER_COMMAND,
    METER_POWERCAP,
    METER_POWER_PMU,
    METER_HWMON,
    METER_LIKWID,
    METER_CACHEGRIND,
};

enum {
    MAX_EVENTS = 24,
    MAX_EVENT_NAME_BYTES = 100,
};

/* NULL ends them. */
extern const char *const meter_names[];

struct meter_choice {
    unsigned named; /* a bit for each meter_name; zero means perf and energy */
    struct words events;
    struct words power_sensors;
    const char *power_command, *likwid_group;
    const char *folder; /* where power_command runs */
};

bool meter_chosen(const struct meter_choice *choice, enum meter_name name);

#endif
