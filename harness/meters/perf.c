/*
 * Counters by perf_event_open. They are opened once, switched off, on the launcher. Each program
 * inherits them, switches its copies on at exec, and hands them on to its threads and children;
 * the kernel adds all copies up. So a run costs two reads a counter.
 */
#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "harness/base/duration.h"
#include "harness/meters/access.h"
#include "harness/meters/events.h"
#include "harness/meters/meter.h"

/* Each metric takes the first of its events that opens. Names in lower case with underscores are
 * those of ARM's PMUs in sysfs. */
static const struct usual_metric {
    const char *name, *key, *events[7];
} usual_metrics[] = {
    {"cycles", METRIC_KEY_CYCLES, {"cycles", "cpu_cycles"}},
    {"instructions", "instructions", {"instructions", "inst_retired"}},
    {"branch-misses", "branch_misses", {"branch-misses", "br_mis_pred"}},
    {"l1-misses", "l1_misses", {"L1-dcache-load-misses", "l1d_cache_refill"}},
    {"l2-misses",
     "l2_misses",
     {"L2_RQSTS:MISS", "L2_LINES_IN:ALL", "CORE_TO_L2_CACHEABLE_REQUEST_ACCESS_STATUS:LS_RD_BLK_C",
      "l2d_cache_refill"}},
    {"cache-misses",
     METRIC_KEY_CACHE_MISSES,
     {"cache-misses", "LLC-load-misses", "ll_cache_miss_rd",
      "ANY_DATA_CACHE_FILLS_FROM_SYSTEM:DRAM_IO_NEAR",
      "ANY_DATA_CACHE_FILLS_FROM_SYSTEM:MEM_IO_LCL",
      "DATA_CACHE_REFILLS_FROM_SYSTEM:LS_MABRESP_LCL_DRAM"}},
};

enum {
    USUAL_COUNT = sizeof usual_metrics / sizeof *usual_metrics,
    MAX_COUNTERS = USUAL_COUNT + MAX_EVENTS,
};

struct count {
    uint64_t value, enabled_ns, running_ns;
};

static struct counter {
    const char *key;
    struct perf_event_attr attr;
    int fd, anchor_fd;
    struct count before;
    bool has_before;
} counters[MAX_COUNTERS];
static size_t counter_count, group_start;
static bool user_only;

static bool read_count(int fd, struct count *count)
{
    return read(fd, count, sizeof *count) == (ssize_t)sizeof *count;
}

/* The kernel accepts a group that the PMU can never hold, as when the watchdog has one of its
 * counters. So try the current group, with the counter at `last`, on this process. */
static bool group_runs(size_t last)
{
    int fds[MAX_COUNTERS];
    size_t opened = 0;
    for (; group_start + opened <= last; opened++) {
        struct perf_event_attr attr = counters[group_start + opened].attr;
        attr.disabled = opened == 0;
        fds[opened] = access_open_event(&attr, getpid(), -1, opened ? fds[0] : -1);
        if (fds[opened] < 0)
            break;
    }
    struct count count = {0};
    if (opened > 0 && group_start + opened > last) {
        ioctl(fds[0], PERF_EVENT_IOC_ENABLE, 0);
        for (int64_t until_ns = monotonic_ns() + 200000; monotonic_ns() < until_ns;)
            continue;
        if (!read_count(fds[0], &count))
            count.running_ns = 0;
    }
    while (opened > 0)
        close(fds[--opened]);
    return count.running_ns > 0;
}

/*
 * The anchor is a twin that is neither inherited nor ever on. Without one the kernel may swap the
 * launcher's counters with a child's identical copies; the child's exec would then use up the
 * original's enable_on_exec, and later programs would count nothing.
 */
static bool open_counter(pid_t parent, struct counter *counter)
{
    struct perf_event_attr attr = counter->attr;
    attr.disabled = 1;
    counter->anchor_fd = access_open_event(&attr, parent, -1, -1);
    if (counter->anchor_fd < 0)
        return false;
    bool joins = group_start < counter_count &&
                 (attr.type == PERF_TYPE_SOFTWARE) ==
                     (counters[group_start].attr.type == PERF_TYPE_SOFTWARE) &&
                 group_runs(counter_count);
    attr.inherit = 1;
    attr.disabled = attr.enable_on_exec = !joins;
    counter->fd = access_open_event(&attr, parent, -1, joins ? counters[group_start].fd : -1);
    int cause = errno;
    if (counter->fd < 0 || joins) {
        close(counter->anchor_fd);
        counter->anchor_fd = -1;
    } else {
        group_start = counter_count;
    }
    errno = cause;
    return counter->fd >= 0;
}

/* These happen in the kernel alone, so without it they would read zero. */
static bool needs_kernel(const struct perf_event_attr *attr)
{
    return attr->exclude_user ||
           (attr->type == PERF_TYPE_SOFTWARE && (attr->config == PERF_COUNT_SW_CONTEXT_SWITCHES ||
                                                 attr->config == PERF_COUNT_SW_CPU_MIGRATIONS));
}

static struct meter_finding explain_refusal(struct pool *pool, int cause)
{
    const char *said = pool_printf(pool, "perf_event_open: %s", strerror(cause));
    if (cause == EACCES || cause == EPERM)
        return (struct meter_finding){
            .detail = said,
            .remedy = "use --pin, or: sudo sysctl kernel.perf_event_paranoid=1 (a container must "
                      "also allow the call)"};
    return (struct meter_finding){
        .detail = pool_printf(pool, "this machine has no such counter (%s)", said),
        .remedy = "use real hardware or a virtual machine with a PMU; 'meters: [perf, energy, "
                  "cachegrind]' simulates cache misses"};
}

static struct meter_finding add_counter(struct meter_setup *setup, const struct core_pmu *pmu,
                                        const char *name, const char *key, const char *event)
{
    struct counter *counter = &counters[counter_count];
    *counter = (struct counter){.key = key};
    struct error error;
    if (!event_encode(setup->pool, pmu, event, &counter->attr, &error))
        return (struct meter_finding){
            .detail = pool_printf(setup->pool, "%s", error.message),
            .remedy = pmu->is_ambiguous
                          ? "start memobench under taskset, on one kind of core"
                          : "name one of this CPU's events under 'events' (docs/meters.md)"};
    counter->attr.read_format = PERF_FORMAT_TOTAL_TIME_ENABLED | PERF_FORMAT_TOTAL_TIME_RUNNING;
    bool opened = open_counter(setup->parent, counter);
    if (!opened && errno == EACCES && !needs_kernel(&counter->attr)) {
        counter->attr.exclude_kernel = counter->attr.exclude_hv = 1;
        opened = open_counter(setup->parent, counter);
        user_only |= opened;
    }
    if (!opened)
        return explain_refusal(setup->pool, errno);
    counter_count++;
    bool is_clock = counter->attr.type == PERF_TYPE_SOFTWARE &&
                    counter->attr.config <= PERF_COUNT_SW_TASK_CLOCK;
    run_add_metric(setup->run, name, key, is_clock ? "ns" : "events", "measured");
    return (struct meter_finding){
        .available = true,
        .detail = pool_printf(setup->pool, "perf event %s%s", event,
                              counter->attr.exclude_kernel ? ", outside the kernel only" : "")};
}

/* Neighbours that are missing for one reason share one finding. */
static void report(struct meter_setup *setup, const char *name, struct meter_finding finding)
{
    struct meter_findings *all = &setup->findings;
    struct meter_finding *last = all->count ? &all->items[all->count - 1] : NULL;
    if (finding.available)
        meter_found(setup, name, finding.detail);
    else if (last && !last->available && strcmp(last->detail, finding.detail) == 0)
        last->subject = pool_printf(setup->pool, "%s, %s", last->subject, name);
    else
        meter_missing(setup, name, finding.detail, finding.remedy);
}

static void add_usual(struct meter_setup *setup, const struct core_pmu *pmu)
{
    struct meter_finding first = {0};
    for (const struct usual_metric *metric = usual_metrics; metric < usual_metrics + USUAL_COUNT;
         metric++) {
        /* Where not even cycles can be counted, the rest is missing for the same reason. */
        struct meter_finding finding = first;
        bool hopeless = metric > usual_metrics && !first.available;
        const char *const *event = metric->events;
        /* The kernel's cache-misses is the last level on Intel, but L2 on AMD and L1 on ARM. */
        if (strcmp(*event, "cache-misses") == 0 && !cpu_vendor_is(setup->pool, "GenuineIntel"))
            event++;
        if (!hopeless)
            finding = add_counter(setup, pmu, metric->name, metric->key, *event);
        bool has_pmu = pmu->folder || first.available;
        while (!hopeless && has_pmu && !finding.available && *++event) {
            struct meter_finding other = add_counter(setup, pmu, metric->name, metric->key, *event);
            finding = other.available ? other : finding;
        }
        if (metric == usual_metrics)
            first = finding;
        report(setup, metric->name, finding);
    }
}

static bool is_usual(const char *name)
{
    for (size_t i = 0; i < USUAL_COUNT; i++)
        if (strcmp(name, usual_metrics[i].name) == 0)
            return true;
    return false;
}

static bool open_counters(struct meter_setup *setup)
{
    const struct meter_choice *choice = setup->choice;
    counter_count = group_start = 0;
    user_only = false;
    if (!meter_chosen(choice, METER_PERF))
        return false;
    struct core_pmu pmu = core_pmu_find(setup->pool, &setup->cpus);
    add_usual(setup, &pmu);
    for (size_t i = 0; i < choice->events.count; i++) {
        const char *name = choice->events.items[i];
        if (!is_usual(name))
            report(setup, name,
                   add_counter(setup, &pmu, name, pool_printf(setup->pool, "perf:%s", name), name));
    }
    return counter_count > 0;
}

static void read_counters(void)
{
    for (struct counter *counter = counters; counter < counters + counter_count; counter++)
        counter->has_before = read_count(counter->fd, &counter->before);
}

static void add_differences(const struct observation *observation, struct readings *readings)
{
    (void)observation;
    for (const struct counter *counter = counters; counter < counters + counter_count; counter++) {
        struct count after, before = counter->before;
        if (!counter->has_before || !read_count(counter->fd, &after) ||
            after.running_ns <= before.running_ns || after.value < before.value)
            continue;
        double value = (double)(after.value - before.value);
        uint64_t enabled_ns = after.enabled_ns - before.enabled_ns;
        uint64_t running_ns = after.running_ns - before.running_ns;
        if (running_ns < enabled_ns) {
            value = round(value * (double)enabled_ns / (double)running_ns);
            readings_flag(readings, FLAG_MULTIPLEXED);
        }
        readings_add(readings, counter->key, value);
    }
}

static void close_counters(void)
{
    while (counter_count > 0) {
        const struct counter *counter = &counters[--counter_count];
        close(counter->fd);
        if (counter->anchor_fd >= 0)
            close(counter->anchor_fd);
    }
}

bool meters_count_kernel(void)
{
    return !user_only;
}

const struct meter perf_meter = {
    .name = "perf",
    .probe = open_counters,
    .start = read_counters,
    .stop = add_differences,
    .close = close_counters,
};
