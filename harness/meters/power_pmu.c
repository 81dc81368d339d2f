/* RAPL through perf's `power` PMU. The kernel widens its counters to 64 bits, so none wraps. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/machine/sysroot.h"
#include "harness/meters/access.h"
#include "harness/meters/energy.h"
#include "harness/meters/events.h"

#define POWER_FOLDER PMU_FOLDER "/power"

static const struct domain {
    const char *event, *metric;
    bool is_single; /* every package shows the same counter */
} domains[] = {
    {"energy-pkg", "energy", false},
    {"energy-ram", "energy-dram", false},
    {"energy-psys", "energy-platform", true},
};

static bool read_event(const struct channel *channel, double *value)
{
    uint64_t count;
    if (read(channel->files[0].kept_fd, &count, sizeof count) != (ssize_t)sizeof count)
        return false;
    *value = (double)count * channel->scale;
    return true;
}

/* `cpumask` has a CPU for each die, but only Intel's dies have counters of their own. */
static cpu_set_t reading_cpus(struct pool *pool)
{
    cpu_set_t cpus = pmu_cpus_parse(sysroot_read(pool, POWER_FOLDER "/cpumask"));
    if (CPU_COUNT(&cpus) < 2 || cpu_vendor_is(pool, "GenuineIntel"))
        return cpus;
    struct words seen = {0};
    for (int cpu = 0; cpu < CPU_SETSIZE; cpu++) {
        if (!CPU_ISSET(cpu, &cpus))
            continue;
        const char *package = sysroot_read(
            pool,
            pool_printf(pool, "/sys/devices/system/cpu/cpu%d/topology/physical_package_id", cpu));
        if (package && words_find(seen, package) < seen.count)
            CPU_CLR(cpu, &cpus);
        else if (package)
            words_add(pool, &seen, package);
    }
    return cpus;
}

static bool add_domain(struct pool *pool, struct energy_supply *supply, const struct domain *domain,
                       const cpu_set_t *cpus)
{
    struct perf_event_attr attr = {.size = sizeof attr};
    const char *joules =
        sysroot_read(pool, pool_printf(pool, POWER_FOLDER "/events/%s.scale", domain->event));
    if (!joules || !event_from_sysfs(pool, POWER_FOLDER, domain->event, &attr))
        return true;
    for (int cpu = 0; cpu < CPU_SETSIZE; cpu++) {
        if (!CPU_ISSET(cpu, cpus))
            continue;
        int fd = access_open_event(&attr, -1, cpu, -1);
        if (fd < 0) {
            supply->reason = pool_printf(pool, "cannot open the perf event power/%s (%s)",
                                         domain->event, strerror(errno));
            supply->remedy = "use --pin, or: sudo sysctl kernel.perf_event_paranoid=0";
            return false;
        }
        if (!supply_add(supply, (struct channel){.metric = domain->metric,
                                                 .read = read_event,
                                                 .files = {{domain->event, fd}},
                                                 .scale = strtod(joules, NULL) * 1e6}))
            return false;
        if (domain->is_single)
            break;
    }
    return true;
}

static bool open_domains(struct meter_setup *setup, struct energy_supply *supply)
{
    supply->scope = "the whole package, memory or platform, with all else that runs";
    supply->update_ns = 1000000;
    cpu_set_t cpus = reading_cpus(setup->pool);
    for (size_t i = 0; i < sizeof domains / sizeof *domains; i++)
        if (!add_domain(setup->pool, supply, &domains[i], &cpus))
            return false;
    return true;
}

const struct energy_source power_pmu_source = {
    .name = METER_POWER_PMU,
    .find = open_domains,
};
