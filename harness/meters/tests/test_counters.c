/* Counters and energy, on a made-up sysfs and a made-up perf_event_open. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#undef fail /* the harness has its own */

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/base/files.h"
#include "harness/meters/access.h"
#include "harness/meters/events.h"
#include "harness/meters/meter.h"

#define ZONE "/sys/class/powercap/intel-rapl"

enum {
    PARENT = 1 << 30, /* no process has this id */
    NOBODY = 65534,
};

static struct pool pool;
static const char *root;
static struct meter_choice choice;
static struct meter_setup setup;
static struct readings readings;
static struct {
    int refusal, capacity, group_size[1024];
    uint64_t enabled_ns, running_ns, cycles_config;
    int leaders, helper_fd;
} kernel;

static void put(const char *path, const char *text)
{
    struct error error;
    char *whole = pool_printf(&pool, "%s%s", root, path);
    for (char *slash = whole + strlen(root); (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(whole, 0755);
    }
    assert_true(file_write(whole, pool_printf(&pool, "%s\n", text), 0644, &error));
}

static void set_energy(const char *zone, const char *microjoules)
{
    put(pool_printf(&pool, ZONE "%s/energy_uj", zone), microjoules);
}

static void add_zone(const char *zone, const char *name, const char *start, const char *range)
{
    put(pool_printf(&pool, ZONE "%s/name", zone), name);
    set_energy(zone, start);
    if (range)
        put(pool_printf(&pool, ZONE "%s/max_energy_range_uj", zone), range);
}

/* Each read of the descriptor gives the next record. An overfull group opens, but never runs. */
static int fake_open_event(const struct perf_event_attr *attr, pid_t pid, int cpu, int group_fd)
{
    if (kernel.refusal) {
        errno = kernel.refusal;
        return -1;
    }
    int fd = memfd_create("event", MFD_CLOEXEC);
    kernel.group_size[fd] = 0;
    bool fits = ++kernel.group_size[group_fd < 0 ? fd : group_fd] <= kernel.capacity;
    uint64_t records[6] = {0, 0, 0, 1000, kernel.enabled_ns, kernel.running_ns};
    if (pid == -1) { /* three readings for idle power, then two for the run */
        records[3] = 0;
        records[4] = (uint64_t)(cpu + 1) << 32;
    } else if (pid != PARENT) {
        records[2] = 1;
    }
    assert_int_equal(pwrite(fd, records, sizeof records, 0), sizeof records);
    if (!fits)
        assert_int_equal(pwrite(group_fd, (uint64_t[6]){0}, sizeof records, 0), sizeof records);
    kernel.leaders += attr->inherit && group_fd < 0;
    if (attr->type == PERF_TYPE_HARDWARE && (uint32_t)attr->config == PERF_COUNT_HW_CPU_CYCLES)
        kernel.cycles_config = attr->config;
    return fd;
}

static int begin(void **state)
{
    (void)state;
    root = mkdtemp(pool_printf(&pool, "/tmp/memobench-test-XXXXXX"));
    chmod(root, 0755);
    setenv("MEMOBENCH_SYSROOT", root, 1);
    memset(&kernel, 0, sizeof kernel);
    kernel.capacity = 100;
    kernel.enabled_ns = kernel.running_ns = 50;
    meter_access = (struct meter_access){.open_event = fake_open_event};
    choice = (struct meter_choice){0};
    setup = (struct meter_setup){
        .pool = &pool, .choice = &choice, .parent = PARENT, .run = run_new("test")};
    CPU_SET(5, &setup.cpus);
    return 0;
}

static int end(void **state)
{
    (void)state;
    meters_close();
    run_free(setup.run);
    folder_remove(root);
    pool_free(&pool);
    return 0;
}

static void start(enum meter_name name)
{
    choice.named = 1U << name;
    meters_open(&setup);
    meters_start();
}

/* Ends a run of 5 ms. Gives -1 for a metric without a value. */
static long long stop(const char *key)
{
    meters_stop(&(struct observation){.ended_ns = 5000000}, &readings);
    double value = readings_find(&readings, key);
    return isnan(value) ? -1 : (long long)value;
}

static void an_energy_counter_wraps_and_a_short_run_is_flagged(void **state)
{
    (void)state;
    add_zone(":0", "package-0", "990", "1000");
    start(METER_ENERGY);
    set_energy(":0", "10");
    assert_int_equal(stop("energy_uj"), 20);
    assert_string_equal(readings.flags[0], FLAG_TOO_SHORT);
}

static void a_wrap_of_unknown_range_gives_no_value(void **state)
{
    (void)state;
    add_zone(":0", "package-0", "990", NULL);
    start(METER_ENERGY);
    set_energy(":0", "10");
    assert_int_equal(stop("energy_uj"), -1);
}

static void an_energy_counter_wraps_three_times(void **state)
{
    (void)state;
    add_zone(":0", "package-0", "0", "1000");
    start(METER_ENERGY);
    assert_in_range(setup.tick_ms, 1, 2);
    for (int total = 600; total <= 3600; total += 600) {
        set_energy(":0", pool_printf(&pool, "%d", total % 1000));
        meters_tick();
    }
    assert_int_equal(stop("energy_uj"), 3600);
}

static void packages_are_summed_once_with_dram_and_psys_apart(void **state)
{
    (void)state;
    static const char *const zones[][3] = {
        {":0", "package-0", "1"}, {":0:0", "core", "2"},          {":0:1", "dram", "4"},
        {":1", "package-1", "8"}, {":1:0", "core", "16"},         {":1:1", "dram", "32"},
        {":2", "psys", "64"},     {"-mmio:0", "package-0", "128"}};
    for (size_t i = 0; i < 8; i++)
        add_zone(zones[i][0], zones[i][1], "0", "1000");
    start(METER_ENERGY);
    for (size_t i = 0; i < 8; i++)
        set_energy(zones[i][0], zones[i][2]);
    assert_int_equal(stop("energy_uj"), 9);
    assert_int_equal(stop("energy_dram_uj"), 36);
    assert_int_equal(stop("energy_platform_uj"), 64);
}

static void dies_that_mirror_one_counter_are_counted_once(void **state)
{
    (void)state;
    add_zone(":0", "package-0-die-0", "100", "1000");
    add_zone(":1", "package-0-die-1", "100", "1000");
    add_zone(":2", "package-0-die-2", "300", "1000");
    start(METER_ENERGY);
    set_energy(":0", "110");
    set_energy(":1", "110");
    set_energy(":2", "305");
    assert_int_equal(stop("energy_uj"), 15);
}

static int open_as_helper(const char *path)
{
    (void)path;
    return kernel.helper_fd;
}

static void energy_for_root_alone_needs_the_helper(void **state)
{
    (void)state;
    add_zone(":0", "package-0", "1", "1000");
    const char *path = pool_printf(&pool, "%s" ZONE ":0/energy_uj", root);
    kernel.helper_fd = access_open_file_directly(ZONE ":0/energy_uj");
    chmod(path, 0200);
    uid_t user = geteuid();
    assert_int_equal(seteuid(user ? user : NOBODY), 0);
    start(METER_POWERCAP);
    long long wall_ns = stop(METRIC_KEY_TIME);
    meter_access.open_file = open_as_helper;
    start(METER_POWERCAP);
    assert_int_equal(seteuid(user), 0);
    assert_int_equal(wall_ns, 5000000);
    assert_false(setup.findings.items[0].available);
    assert_non_null(strstr(setup.findings.items[0].remedy, "--pin"));
    set_energy(":0", "8");
    assert_int_equal(stop("energy_uj"), 7);
}

static void the_power_pmu_is_scaled_and_summed_over_packages(void **state)
{
    (void)state;
    put(PMU_FOLDER "/power/type", "11");
    put(PMU_FOLDER "/power/cpumask", "0-2");
    put(PMU_FOLDER "/power/events/energy-pkg", "event=0x02");
    put(PMU_FOLDER "/power/events/energy-pkg.scale", "2.3283064365386962890625e-10");
    put("/sys/devices/system/cpu/cpu0/topology/physical_package_id", "0");
    put("/sys/devices/system/cpu/cpu1/topology/physical_package_id", "0");
    put("/sys/devices/system/cpu/cpu2/topology/physical_package_id", "1");
    start(METER_ENERGY);
    assert_int_equal(stop("energy_uj"), 4000000);
}

static void a_refused_counter_leaves_the_time_and_says_why(void **state)
{
    (void)state;
    kernel.refusal = EACCES;
    start(METER_PERF);
    kernel.refusal = ENOENT;
    start(METER_PERF);
    assert_int_equal(stop(METRIC_KEY_CYCLES), -1);
    assert_int_equal(stop(METRIC_KEY_TIME), 5000000);
    assert_int_equal(setup.findings.count, 2);
    assert_non_null(strstr(setup.findings.items[0].remedy, "perf_event_paranoid"));
    assert_non_null(strstr(setup.findings.items[1].detail, "no such counter"));
}

static void a_counter_that_never_ran_has_no_value(void **state)
{
    (void)state;
    kernel.running_ns = 0;
    start(METER_PERF);
    assert_int_equal(stop(METRIC_KEY_CYCLES), -1);
}

static void a_multiplexed_counter_is_scaled_and_flagged(void **state)
{
    (void)state;
    kernel.running_ns = 10;
    start(METER_PERF);
    assert_int_equal(stop(METRIC_KEY_CYCLES), 5000);
    assert_string_equal(readings.flags[0], FLAG_MULTIPLEXED);
}

static void a_group_too_large_for_the_pmu_is_split(void **state)
{
    (void)state;
    kernel.capacity = 3;
    start(METER_PERF);
    assert_int_equal(stop(METRIC_KEY_CYCLES), 1000);
    assert_int_equal(readings_find(&readings, METRIC_KEY_CACHE_MISSES), 1000);
    assert_int_equal(readings.flag_count, 0);
    assert_int_equal(kernel.leaders, 2);
}

static void a_hybrid_cpu_counts_on_the_pmu_of_the_pinned_core(void **state)
{
    (void)state;
    put(PMU_FOLDER "/cpu_core/cpus", "0-3");
    put(PMU_FOLDER "/cpu_core/type", "4");
    put(PMU_FOLDER "/cpu_atom/cpus", "4-7");
    put(PMU_FOLDER "/cpu_atom/type", "10");
    start(METER_PERF);
    assert_int_equal(kernel.cycles_config, UINT64_C(10) << 32);
    meters_close();
    CPU_SET(0, &setup.cpus);
    start(METER_PERF);
    assert_int_equal(stop(METRIC_KEY_CYCLES), -1);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, begin, end)

int main(void)
{
    umask(022);
    const struct CMUnitTest tests[] = {
        TEST(an_energy_counter_wraps_and_a_short_run_is_flagged),
        TEST(a_wrap_of_unknown_range_gives_no_value),
        TEST(an_energy_counter_wraps_three_times),
        TEST(packages_are_summed_once_with_dram_and_psys_apart),
        TEST(dies_that_mirror_one_counter_are_counted_once),
        TEST(energy_for_root_alone_needs_the_helper),
        TEST(the_power_pmu_is_scaled_and_summed_over_packages),
        TEST(a_refused_counter_leaves_the_time_and_says_why),
        TEST(a_counter_that_never_ran_has_no_value),
        TEST(a_multiplexed_counter_is_scaled_and_flagged),
        TEST(a_group_too_large_for_the_pmu_is_split),
        TEST(a_hybrid_cpu_counts_on_the_pmu_of_the_pinned_core),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
