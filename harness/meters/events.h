/* From an event's name to what perf_event_open takes, on the kind of core that apps run on. */
#ifndef HARNESS_METERS_EVENTS_H
#define HARNESS_METERS_EVENTS_H

#include <linux/perf_event.h>
#include <sched.h>
#include <stdbool.h>
#include <stdint.h>

#include "harness/base/error.h"
#include "harness/base/pool.h"

#define PMU_FOLDER "/sys/bus/event_source/devices"

struct core_pmu {
    const char *folder; /* NULL where the kernel lists no PMU with its CPUs */
    uint32_t type;
    bool is_hybrid;    /* there are others */
    bool is_ambiguous; /* and the CPUs do not all belong to one */
};

struct core_pmu core_pmu_find(struct pool *pool, const cpu_set_t *cpus);

/* Sets the type, the config and any modifiers in a zeroed `attr`. */
bool event_encode(struct pool *pool, const struct core_pmu *pmu, const char *name,
                  struct perf_event_attr *attr, struct error *error);

/* An event that a PMU's folder lists as "event=0x11". */
bool event_from_sysfs(struct pool *pool, const char *folder, const char *name,
                      struct perf_event_attr *attr);

/* The kernel's list format: "0-3,8". NULL is the empty set. */
cpu_set_t pmu_cpus_parse(const char *text);

bool cpu_vendor_is(struct pool *pool, const char *vendor);

#endif
