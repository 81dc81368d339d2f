#include "harness/meters/meter.h"

#include <assert.h>
#include <stdio.h>

static const struct meter *const meters[] = {&time_meter, &memory_meter};

enum {
    METER_COUNT = sizeof meters / sizeof(struct meter *)
};

void readings_add(struct readings *readings, const char *key, double value)
{
    assert(readings->count < MAX_READINGS);
    snprintf(readings->items[readings->count].key, sizeof readings->items->key, "%s", key);
    readings->items[readings->count++].value = value;
}

void meters_start(void)
{
    for (size_t i = 0; i < METER_COUNT; i++)
        if (meters[i]->start)
            meters[i]->start();
}

void meters_enter_child(void)
{
    for (size_t i = 0; i < METER_COUNT; i++)
        if (meters[i]->enter_child)
            meters[i]->enter_child();
}

void meters_stop(const struct observation *observation, struct readings *readings)
{
    for (size_t i = 0; i < METER_COUNT; i++)
        meters[i]->stop(observation, readings);
}
