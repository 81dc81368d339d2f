/* The sources of energy. Each is one file that finds channels; energy.c reads and adds them up. */
#ifndef HARNESS_METERS_ENERGY_H
#define HARNESS_METERS_ENERGY_H

#include "harness/meters/meter.h"

enum {
    MAX_CHANNELS = 64,
    MAX_ENERGY_METRICS = 16,
    POWER_TICK_MS = 10, /* how often a channel of power is read */
};

/* A number in sysfs. It is opened anew for each reading, unless that takes a helper's rights. */
struct sensor_file {
    const char *path;
    int kept_fd; /* or -1 */
};

/* Fails with errno set. */
bool sensor_read(const struct sensor_file *file, double *value);
void sensor_close(struct sensor_file *file);

struct channel {
    const char *metric; /* "energy"; channels of the same metric are added */
    bool is_power;      /* it reads microwatts; else it counts microjoules */
    double range_uj;    /* where a counter wraps; zero if that is not known */
    bool (*read)(const struct channel *channel, double *value);
    struct sensor_file files[2]; /* closed with the channel, if they have a path */
    double scale;
};

struct energy_supply {
    struct channel channels[MAX_CHANNELS];
    size_t count;
    int64_t update_ns;           /* how often the slowest sensor has a new value */
    const char *scope;           /* what it sees: "whole packages" */
    const char *reason, *remedy; /* after a failure; NULL if the machine has no such source */
};

struct energy_source {
    enum meter_name name;
    bool (*find)(struct meter_setup *setup, struct energy_supply *supply);
    void (*close)(void); /* may be NULL */
};

extern const struct energy_source hwmon_source, power_command_source, power_pmu_source,
    powercap_source;

/* These fail with the supply's reason set. */
bool supply_add(struct energy_supply *supply, struct channel channel);
bool supply_open(struct pool *pool, struct energy_supply *supply, struct sensor_file *file,
                 const char *path);

/* The `read` of a channel whose first file holds the value. */
bool channel_read_file(const struct channel *channel, double *value);

#endif
