/*
 * RAPL through /sys/class/powercap. Zones `core` and `uncore` are parts of their package, and
 * intel-rapl-mmio shows a package a second time, so none of them is added.
 */
#include <string.h>

#include "harness/base/files.h"
#include "harness/machine/sysroot.h"
#include "harness/meters/energy.h"

static const char *metric_of(const char *zone_name)
{
    if (strncmp(zone_name, "package-", strlen("package-")) == 0)
        return "energy";
    if (strcmp(zone_name, "dram") == 0)
        return "energy-dram";
    return strcmp(zone_name, "psys") == 0 ? "energy-platform" : NULL;
}

/* One counter under two names reads, between two readings of the first, a value between them. */
static bool mirrors(const struct channel *one, const struct channel *other)
{
    for (int attempt = 0; attempt < 2; attempt++) { /* the first may meet a wrap */
        double before, between, after;
        if (channel_read_file(one, &before) && channel_read_file(other, &between) &&
            channel_read_file(one, &after) && before <= between && between <= after)
            return true;
    }
    return false;
}

/* "package-0" for a zone in or under "package-0-die-1"; NULL where packages have no dies. */
static const char *package_of_die(struct pool *pool, const char *zone)
{
    const char *number = strchr(zone, ':') + 1;
    int top_length = (int)(number + strcspn(number, ":") - zone);
    const char *name = sysroot_read(pool, pool_printf(pool, "%.*s/name", top_length, zone));
    const char *die = name ? strstr(name, "-die-") : NULL;
    return die ? pool_printf(pool, "%.*s", (int)(die - name), name) : NULL;
}

static bool find_zones(struct meter_setup *setup, struct energy_supply *supply)
{
    struct pool *pool = setup->pool;
    const char *packages[MAX_CHANNELS] = {0};
    supply->scope = "the whole package, memory or platform, with all else that runs";
    supply->update_ns = 1000000;
    struct words zones = sysroot_glob(pool, "/sys/class/powercap/intel-rapl:*");
    for (size_t z = 0; z < zones.count; z++) {
        const char *zone = zones.items[z];
        const char *name = sysroot_read(pool, path_join(pool, zone, "name"));
        struct channel channel = {.metric = name ? metric_of(name) : NULL,
                                  .read = channel_read_file};
        if (!channel.metric)
            continue;
        if (!supply_open(pool, supply, &channel.files[0], path_join(pool, zone, "energy_uj")))
            return false;
        struct sensor_file range = {path_join(pool, zone, "max_energy_range_uj"), -1};
        if (!sensor_read(&range, &channel.range_uj))
            channel.range_uj = 0;

        const char *package = package_of_die(pool, zone);
        bool is_twin = false;
        for (size_t i = 0; package && i < supply->count; i++)
            is_twin |= packages[i] && strcmp(packages[i], package) == 0 &&
                       strcmp(supply->channels[i].metric, channel.metric) == 0 &&
                       mirrors(&supply->channels[i], &channel);
        if (is_twin)
            sensor_close(&channel.files[0]);
        else if (supply_add(supply, channel))
            packages[supply->count - 1] = package;
        else
            return false;
    }
    return true;
}

const struct energy_source powercap_source = {
    .name = METER_POWERCAP,
    .find = find_zones,
};
