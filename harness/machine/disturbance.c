#include "harness/machine/disturbance.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "harness/base/duration.h"
#include "harness/base/files.h"
#include "harness/machine/clocks.h"
#include "harness/machine/sysroot.h"

#define FRESH_NS                                                                                   \
    (NS_PER_SECOND / 200)    /* so long, one sample's last readings are the next's first */
#define LEAST_CLOCKED_NS 1e7 /* in a shorter run, its start-up blurs cycles over time */
#define CLOCK_TOLERANCE 0.03

static void add_named(struct pool *pool, struct gauges *gauges, const char *folders,
                      const char *name_file, const char *name_part, const char *file)
{
    struct words found = sysroot_glob(pool, folders);
    for (size_t i = 0; i < found.count; i++) {
        const char *name = sysroot_read(pool, path_join(pool, found.items[i], name_file));
        if (name && strstr(name, name_part))
            gauges_add(pool, gauges, path_join(pool, found.items[i], file), 0);
    }
}

void disturbances_open(struct pool *pool, struct disturbances *watch,
                       const struct placement *placement, long long pinned_khz)
{
    static const char coolers[] = "/sys/class/thermal/cooling_device[0-9]*";
    *watch = (struct disturbances){.pinned_khz = pinned_khz, .load.cores = placement->cores};
    cpu_set_t packages;
    CPU_ZERO(&packages);
    for (int cpu = 0; cpu < CPU_SETSIZE; cpu++) {
        if (!CPU_ISSET(cpu, &placement->chosen))
            continue;
        const char *at = pool_printf(pool, CPU_FOLDER "/cpu%d", cpu);
        gauges_add(pool, &watch->throttle_counts,
                   path_join(pool, at, "thermal_throttle/core_throttle_count"), 0);
        if (CPU_ISSET(cpu, &packages))
            continue;
        gauges_add(pool, &watch->throttle_counts,
                   path_join(pool, at, "thermal_throttle/package_throttle_count"), 0);
        cpu_set_t package = cpu_list_read(pool, path_join(pool, at, "topology/core_siblings_list"));
        CPU_OR(&packages, &packages, &package);
    }
    add_named(pool, &watch->cooling_states, coolers, "type", "cpufreq", "cur_state");
    add_named(pool, &watch->cooling_states, coolers, "type", "idle-", "cur_state");
    add_named(pool, &watch->voltage_alarms, "/sys/class/hwmon/hwmon[0-9]*", "name", "rpi_volt",
              "in0_lcrit_alarm");
    struct words policies = clocks_policies(pool, &placement->chosen);
    for (size_t i = 0; i < policies.count; i++) {
        const char *policy = policies.items[i];
        gauges_add(pool, &watch->limits, path_join(pool, policy, "scaling_max_freq"), 0);
        if (pinned_khz)
            gauges_add(pool, &watch->limits, path_join(pool, policy, "scaling_min_freq"), 0);
    }
    gauges_differ(&watch->limits, true);
    const char *swaps = sysroot_read(pool, "/proc/swaps");
    watch->has_swap = swaps && strchr(swaps, '\n'); /* a line below the heading */
    heat_open(pool, &watch->heat);
}

static bool has_swapped(struct disturbances *watch)
{
    static const char *const keys[] = {"pswpin ", "pswpout "};
    if (!watch->has_swap)
        return false;
    struct pool pool = {0};
    const char *text = sysroot_read(&pool, "/proc/vmstat");
    long long before = watch->swapped_pages;
    watch->swapped_pages = 0;
    for (size_t i = 0; text && i < sizeof keys / sizeof *keys; i++) {
        const char *line = strstr(text, keys[i]);
        watch->swapped_pages += line ? strtoll(line + strlen(keys[i]), NULL, 10) : 0;
    }
    pool_free(&pool);
    return watch->swapped_pages != before;
}

void disturbances_before(struct disturbances *watch, bool (*cancelled)(void))
{
    watch->hot = !heat_wait(&watch->heat, cancelled);
    int64_t now_ns = monotonic_ns();
    if (now_ns - watch->read_ns < FRESH_NS)
        return;
    gauges_differ(&watch->throttle_counts, true);
    watch->was_cooling = gauges_differ(&watch->cooling_states, false);
    watch->was_under_voltage = gauges_differ(&watch->voltage_alarms, false);
    has_swapped(watch);
    if (!watch->pinned_khz)
        gauges_differ(&watch->limits, true);
    if (now_ns - watch->read_ns > NS_PER_SECOND / 10)
        load_restart(&watch->load, now_ns);
}

/* Against the pinned frequency, or else the median of the first samples. */
static bool clock_has_moved(struct disturbances *watch, double cpu_ns, double khz)
{
    if (!(khz > 0) || cpu_ns < LEAST_CLOCKED_NS)
        return false;
    if (watch->first_count < CLOCK_HISTORY) {
        size_t i = watch->first_count++;
        for (; i > 0 && watch->first_khz[i - 1] > khz; i--)
            watch->first_khz[i] = watch->first_khz[i - 1];
        watch->first_khz[i] = khz;
    }
    double usual_khz =
        watch->pinned_khz ? (double)watch->pinned_khz : watch->first_khz[watch->first_count / 2];
    return fabs(khz / usual_khz - 1) > CLOCK_TOLERANCE;
}

size_t disturbances_after(struct disturbances *watch, double wall_ns, double cpu_ns,
                          double clock_khz, const char **flags)
{
    size_t count = 0;
    bool cooling = gauges_differ(&watch->cooling_states, false);
    bool under_voltage = gauges_differ(&watch->voltage_alarms, false);
    if (gauges_differ(&watch->throttle_counts, true) || cooling || watch->was_cooling)
        flags[count++] = "throttled";
    if (under_voltage || watch->was_under_voltage)
        flags[count++] = "under-voltage";
    if (has_swapped(watch))
        flags[count++] = "swapping";
    bool moved = clock_has_moved(watch, cpu_ns, clock_khz);
    if (gauges_differ(&watch->limits, !watch->pinned_khz) || moved)
        flags[count++] = "frequency-changed";
    watch->read_ns = monotonic_ns();
    if (load_after_sample(&watch->load, watch->read_ns, wall_ns, cpu_ns))
        flags[count++] = "busy";
    if (watch->hot)
        flags[count++] = "hot";
    watch->was_cooling = cooling;
    watch->was_under_voltage = under_voltage;
    return count;
}

void disturbances_close(struct disturbances *watch)
{
    gauges_close(&watch->throttle_counts);
    gauges_close(&watch->cooling_states);
    gauges_close(&watch->voltage_alarms);
    gauges_close(&watch->limits);
    gauges_close(&watch->heat.sensors);
}
