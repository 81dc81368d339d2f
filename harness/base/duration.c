#include "harness/base/duration.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

static const struct {
    const char *name;
    double seconds;
} units[] = {
    {"ms", 1e-3}, {"s", 1},       {"sec", 1},      {"second", 1}, {"seconds", 1}, {"m", 60},
    {"min", 60},  {"minute", 60}, {"minutes", 60}, {"h", 3600},   {"hour", 3600}, {"hours", 3600},
};

int64_t monotonic_ns(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

/* Zero for an unknown unit. */
static double unit_seconds(const char *name, size_t length)
{
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        if (strlen(units[i].name) == length && strncasecmp(name, units[i].name, length) == 0)
            return units[i].seconds;
    return 0;
}

bool duration_parse(const char *text, int64_t *span_ns)
{
    double seconds = 0;
    for (const char *at = text; *at; at += strspn(at, " ")) {
        char *end;
        double number = strtod(at, &end);
        if (end == at || end != at + strspn(at, "0123456789."))
            return false;
        const char *unit = end + strspn(end, " ");
        size_t length = strcspn(unit, "0123456789. ");
        double scale = at == text && !*unit ? 1 : unit_seconds(unit, length);
        if (scale == 0)
            return false;
        seconds += number * scale;
        at = unit + length;
    }
    if (seconds < 1e-9 || seconds > 365 * 24 * 3600.0)
        return false;
    *span_ns = (int64_t)(seconds * 1e9);
    return true;
}

struct duration_text duration_format(int64_t span_ns)
{
    struct duration_text out;
    long long seconds = (span_ns + NS_PER_SECOND / 2) / NS_PER_SECOND;
    if (span_ns < NS_PER_SECOND)
        snprintf(out.text, sizeof out.text, "%lldms", (long long)(span_ns / 1000000));
    else if (seconds < 60)
        snprintf(out.text, sizeof out.text, "%llds", seconds);
    else if (seconds < 3600)
        snprintf(out.text, sizeof out.text, "%lldm%02llds", seconds / 60, seconds % 60);
    else
        snprintf(out.text, sizeof out.text, "%lldh%02lldm", seconds / 3600, seconds / 60 % 60);
    return out;
}
