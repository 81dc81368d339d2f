#include "harness/meters/choice.h"

const char *const meter_names[] = {
    "time",      "perf",  "energy", "power-command", "powercap",
    "power-pmu", "hwmon", "likwid", "cachegrind",    NULL,
};

bool meter_chosen(const struct meter_choice *choice, enum meter_name name)
{
    unsigned named = choice->named ? choice->named : 1U << METER_PERF | 1U << METER_ENERGY;
    return named >> name & 1;
}
