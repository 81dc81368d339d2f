#include "harness/machine/heat.h"

#include <poll.h>
#include <stdio.h>
#include <string.h>

#include "harness/base/duration.h"
#include "harness/base/files.h"
#include "harness/machine/sysroot.h"

#define PATIENCE_NS (120 * NS_PER_SECOND)

/* Temperatures are in thousandths of a degree Celsius. */
enum {
    HOT_WITHOUT_TRIP = 75000, /* a Raspberry Pi's firmware throttles from 80, unseen by Linux */
    LEAST_REAL_TRIP = 40000,  /* a trip point that is not in use reads zero or less */
    MARGIN = 5000,            /* hot is this far below a trip point, and cool as far below hot */
    CHECK_MS = 100,
};

static bool is_processor(const char *type)
{
    static const char *const parts[] = {"cpu",    "soc",     "pkg",         "core",   "big",
                                        "little", "cluster", "imx_thermal", "bcm2835"};
    for (size_t i = 0; type && i < sizeof parts / sizeof *parts; i++)
        if (strcasestr(type, parts[i]))
            return true;
    return false;
}

static long long hot_from(struct pool *pool, const char *zone)
{
    long long lowest = 0;
    for (int i = 0;; i++) {
        const char *type = sysroot_read(pool, pool_printf(pool, "%s/trip_point_%d_type", zone, i));
        if (!type)
            return lowest ? lowest - MARGIN : HOT_WITHOUT_TRIP;
        long long trip =
            sysroot_number(pool, pool_printf(pool, "%s/trip_point_%d_temp", zone, i), 0);
        if (strcmp(type, "passive") == 0 && trip >= LEAST_REAL_TRIP && (!lowest || trip < lowest))
            lowest = trip;
    }
}

void heat_open(struct pool *pool, struct heat *heat)
{
    *heat = (struct heat){.patience_ns = PATIENCE_NS};
    struct words zones = sysroot_glob(pool, "/sys/class/thermal/thermal_zone[0-9]*");
    for (size_t i = 0; i < zones.count; i++)
        if (is_processor(sysroot_read(pool, path_join(pool, zones.items[i], "type"))))
            gauges_add(pool, &heat->sensors, path_join(pool, zones.items[i], "temp"),
                       hot_from(pool, zones.items[i]));
}

static bool any_within(const struct gauges *sensors, long long margin)
{
    for (size_t i = 0; i < sensors->count; i++)
        if (gauge_read(&sensors->items[i], 0) >= sensors->items[i].mark - margin)
            return true;
    return false;
}

bool heat_wait(struct heat *heat, bool (*cancelled)(void))
{
    int64_t now_ns = monotonic_ns();
    if (!heat->stays_hot && now_ns - heat->checked_ns < CHECK_MS * (NS_PER_SECOND / 1000))
        return true;
    heat->checked_ns = now_ns;
    if (heat->stays_hot) {
        heat->stays_hot = any_within(&heat->sensors, MARGIN);
        return !any_within(&heat->sensors, 0);
    }
    if (!any_within(&heat->sensors, 0))
        return true;
    fprintf(stderr, "the processor is hot; waiting up to %s for it to cool\n",
            duration_format(heat->patience_ns).text);
    while (any_within(&heat->sensors, MARGIN) && !heat->stays_hot && !cancelled()) {
        poll(NULL, 0, CHECK_MS);
        heat->stays_hot = monotonic_ns() - now_ns >= heat->patience_ns;
    }
    return !any_within(&heat->sensors, 0);
}
