/*
 * Power sensors under /sys/class/hwmon, such as the INA chips of ARM boards. One rail may feed
 * another, and sysfs does not say which, so rails are added only when the user lists them.
 */
#include <string.h>

#include "harness/base/files.h"
#include "harness/machine/sysroot.h"
#include "harness/meters/energy.h"

enum {
    MAX_INPUTS = 32,         /* of one kind on one chip */
    ASSUMED_UPDATE_MS = 100, /* of a chip that does not say */
    INA3221_RAILS = 3,       /* its higher inputs are shunt voltages and sums */
};

struct search {
    struct pool *pool;
    struct energy_supply *supply;
    struct words wanted;
    struct words rails; /* all that were seen */
};

/* Millivolts times milliamperes are microwatts. */
static bool read_product(const struct channel *channel, double *value)
{
    double millivolts, milliamperes;
    if (!sensor_read(&channel->files[0], &millivolts) ||
        !sensor_read(&channel->files[1], &milliamperes))
        return false;
    *value = millivolts * milliamperes;
    return true;
}

/* Its label, or "ina231.1"; a second rail of that name is "ina231.1+". */
static const char *name_rail(struct search *search, const char *stem, const char *chip, int number)
{
    struct pool *pool = search->pool;
    const char *name = sysroot_read(pool, pool_printf(pool, "%s_label", stem));
    if (!name || !*name)
        name = pool_printf(pool, "%s.%d", chip, number);
    while (words_find(search->rails, name) < search->rails.count)
        name = pool_printf(pool, "%s+", name);
    words_add(pool, &search->rails, name);
    return name;
}

static bool add_rail(struct search *search, const char *folder, const char *chip, int number)
{
    struct pool *pool = search->pool;
    struct energy_supply *supply = search->supply;
    bool is_product = strcmp(chip, "ina3221") == 0 && number <= INA3221_RAILS;
    const char *stem = pool_printf(pool, "%s/energy%d", folder, number);
    bool is_power = !sysroot_exists(pool, pool_printf(pool, "%s_input", stem));
    if (is_power)
        stem = pool_printf(pool, "%s/%s%d", folder, is_product ? "in" : "power", number);
    const char *path = pool_printf(pool, "%s_input", stem);
    const char *enabled = sysroot_read(pool, pool_printf(pool, "%s_enable", stem));
    if (!sysroot_exists(pool, path) || (enabled && strcmp(enabled, "0") == 0))
        return true;
    const char *rail = name_rail(search, stem, chip, number);
    /* Unasked, take only chips that are made to watch a board: not a GPU's or a battery's. */
    if (search->wanted.count ? words_find(search->wanted, rail) == search->wanted.count
                             : strncmp(chip, "ina", strlen("ina")) != 0)
        return true;

    struct channel channel = {.metric = search->wanted.count ? "energy"
                                                             : pool_printf(pool, "energy:%s", rail),
                              .is_power = is_power,
                              .read = is_product ? read_product : channel_read_file};
    if (!supply_open(pool, supply, &channel.files[0], path))
        return false;
    if (is_product && !supply_open(pool, supply, &channel.files[1],
                                   pool_printf(pool, "%s/curr%d_input", folder, number))) {
        sensor_close(&channel.files[0]);
        return false;
    }
    double update_ms;
    struct sensor_file interval = {path_join(pool, folder, "update_interval"), -1};
    if (!sensor_read(&interval, &update_ms))
        update_ms = ASSUMED_UPDATE_MS;
    int64_t update_ns = (int64_t)(update_ms * 1e6);
    if (is_power && update_ns < POWER_TICK_MS * INT64_C(1000000))
        update_ns = POWER_TICK_MS * INT64_C(1000000);
    if (update_ns > supply->update_ns)
        supply->update_ns = update_ns;
    return supply_add(supply, channel);
}

static bool find_rails(struct meter_setup *setup, struct energy_supply *supply)
{
    struct pool *pool = setup->pool;
    struct search search = {.pool = pool, .supply = supply, .wanted = setup->choice->power_sensors};
    supply->scope = "whole supply rails, with all else that runs";
    struct words folders = sysroot_glob(pool, "/sys/class/hwmon/hwmon*");
    for (size_t i = 0; i < folders.count; i++) {
        const char *chip = sysroot_read(pool, path_join(pool, folders.items[i], "name"));
        for (int number = 1; chip && number <= MAX_INPUTS; number++)
            if (!add_rail(&search, folders.items[i], chip, number))
                return false;
    }
    if (supply->count == 1)
        supply->channels[0].metric = "energy";
    if (search.rails.count == 0 || (supply->count > 0 && supply->count >= search.wanted.count))
        return true;
    supply->reason = search.wanted.count ? "a sensor under 'power-sensors' does not exist"
                                         : "no power sensor is known to watch the CPU";
    supply->remedy = pool_printf(pool, "set 'power-sensors' to some of: %s",
                                 words_join(pool, search.rails, ", "));
    return false;
}

const struct energy_source hwmon_source = {
    .name = METER_HWMON,
    .find = find_rails,
};
