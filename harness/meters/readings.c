#include "harness/meters/meter.h"

#include <assert.h>
#include <math.h>
#include <string.h>

void readings_add(struct readings *readings, const char *key, double value)
{
    assert(readings->count < MAX_READINGS);
    readings->items[readings->count].key = key;
    readings->items[readings->count++].value = value;
}

void readings_flag(struct readings *readings, const char *flag)
{
    for (size_t i = 0; i < readings->flag_count; i++)
        if (strcmp(readings->flags[i], flag) == 0)
            return;
    assert(readings->flag_count < MAX_READING_FLAGS);
    readings->flags[readings->flag_count++] = flag;
}

double readings_find(const struct readings *readings, const char *key)
{
    for (size_t i = 0; i < readings->count; i++)
        if (strcmp(readings->items[i].key, key) == 0)
            return readings->items[i].value;
    return NAN;
}
