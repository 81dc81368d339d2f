#include "harness/machine/describe.h"

#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "harness/machine/arm_cores.h"
#include "harness/machine/sysroot.h"
#include "harness/results/json_text.h"

#define EACH_CPU "/sys/devices/system/cpu/cpu[0-9]*"

static void add_distinct(struct pool *pool, struct words *words, const char *word)
{
    if (word && words_find(*words, word) == words->count)
        words_add(pool, words, word);
}

static const char *first(struct words words)
{
    return words.count ? words.items[0] : NULL;
}

static const char *joined(struct pool *pool, struct words words, const char *separator)
{
    return words.count ? words_join(pool, words, separator) : NULL;
}

/* The value of every line "KEY : value" or "KEY=value". */
static struct words values_of(struct pool *pool, const char *text, const char *key)
{
    struct words lines = words_split(pool, text ? text : "", "\n");
    struct words values = {0};
    for (size_t i = 0; i < lines.count; i++) {
        if (strncmp(lines.items[i], key, strlen(key)) != 0)
            continue;
        const char *rest = lines.items[i] + strlen(key);
        rest += strspn(rest, " \t");
        if (*rest == ':' || *rest == '=')
            words_add(pool, &values, rest + 1 + strspn(rest + 1, " \t"));
    }
    return values;
}

static struct words distinct_contents(struct pool *pool, const char *pattern)
{
    struct words paths = sysroot_glob(pool, pattern);
    struct words contents = {0};
    for (size_t i = 0; i < paths.count; i++)
        add_distinct(pool, &contents, sysroot_read(pool, paths.items[i]));
    return contents;
}

/* Each kind of core once: "Arm Cortex-A55 + Arm Cortex-A76". */
static const char *cpu_model(struct pool *pool, const char *cpuinfo)
{
    struct words makers = values_of(pool, cpuinfo, "CPU implementer");
    struct words parts = values_of(pool, cpuinfo, "CPU part");
    struct words kinds = {0};
    for (size_t i = 0; i < makers.count && i < parts.count; i++) {
        const char *name =
            arm_core_name(strtoul(makers.items[i], NULL, 0), strtoul(parts.items[i], NULL, 0));
        if (!name)
            name = pool_printf(pool, "ARM implementer %s part %s", makers.items[i], parts.items[i]);
        add_distinct(pool, &kinds, name);
    }
    return kinds.count ? joined(pool, kinds, " + ") : first(values_of(pool, cpuinfo, "model name"));
}

/* Each kind of cache once, with the size of one: "L1d 32K, L1i 32K, L2 512K". */
static const char *caches(struct pool *pool)
{
    struct words folders = sysroot_glob(pool, EACH_CPU "/cache/index[0-9]*");
    struct words kinds = {0};
    for (size_t i = 0; i < folders.count; i++) {
        const char *level = sysroot_read(pool, pool_printf(pool, "%s/level", folders.items[i]));
        const char *type = sysroot_read(pool, pool_printf(pool, "%s/type", folders.items[i]));
        const char *size = sysroot_read(pool, pool_printf(pool, "%s/size", folders.items[i]));
        if (!level || !type || !size)
            continue;
        const char *side = type[0] == 'D' ? "d" : type[0] == 'I' ? "i" : "";
        add_distinct(pool, &kinds, pool_printf(pool, "L%s%s %s", level, side, size));
    }
    return joined(pool, kinds, ", ");
}

static const char *memory(struct pool *pool)
{
    const char *kib = first(values_of(pool, sysroot_read(pool, "/proc/meminfo"), "MemTotal"));
    return kib ? pool_printf(pool, "%.1f GiB", strtod(kib, NULL) / (1 << 20)) : NULL;
}

static const char *operating_system(struct pool *pool)
{
    const char *name = first(values_of(pool, sysroot_read(pool, "/etc/os-release"), "PRETTY_NAME"));
    return name ? first(words_split(pool, name, "\"")) : NULL;
}

static bool is_virtual(struct pool *pool, const char *cpuinfo)
{
    /* ARM has no such flag, so there the firmware's name for the machine has to tell. */
    static const char *const guests[] = {"KVM", "QEMU", "Virtual", "VMware", "Google Compute"};
    const char *flags = first(values_of(pool, cpuinfo, "flags"));
    const char *product = sysroot_read(pool, "/sys/class/dmi/id/product_name");
    for (size_t i = 0; product && i < sizeof guests / sizeof *guests; i++)
        if (strstr(product, guests[i]))
            return true;
    return (flags && strstr(flags, "hypervisor")) || sysroot_exists(pool, "/sys/hypervisor/type") ||
           sysroot_exists(pool, "/proc/device-tree/hypervisor");
}

static const char *virtualisation(struct pool *pool, const char *cpuinfo)
{
    struct words layers = {0};
    if (is_virtual(pool, cpuinfo))
        words_add(pool, &layers, "virtual machine");
    if (sysroot_exists(pool, "/.dockerenv") || sysroot_exists(pool, "/run/.containerenv") ||
        sysroot_exists(pool, "/run/systemd/container"))
        words_add(pool, &layers, "container");
    return layers.count ? joined(pool, layers, ", ") : "none detected";
}

static void set_count(json_t *machine, const char *key, size_t count)
{
    if (count > 0)
        json_object_set_new(machine, key, json_integer((json_int_t)count));
}

void machine_describe(json_t *machine)
{
    struct pool memory_pool = {0};
    struct pool *pool = &memory_pool;
    const char *cpuinfo = sysroot_read(pool, "/proc/cpuinfo");
    struct utsname system;
    uname(&system);

    json_set_text(machine, "cpu", cpu_model(pool, cpuinfo));
    json_set_text(machine, "board", sysroot_read(pool, "/proc/device-tree/model"));
    json_set_text(machine, "architecture", system.machine);
    set_count(machine, "cores",
              distinct_contents(pool, EACH_CPU "/topology/thread_siblings_list").count);
    set_count(machine, "threads", values_of(pool, cpuinfo, "processor").count);
    json_set_text(machine, "caches", caches(pool));
    json_set_text(
        machine, "governor",
        joined(pool, distinct_contents(pool, EACH_CPU "/cpufreq/scaling_governor"), ", "));
    json_set_text(machine, "memory", memory(pool));
    json_set_text(machine, "kernel", sysroot_read(pool, "/proc/sys/kernel/osrelease"));
    json_set_text(machine, "os", operating_system(pool));
#ifdef _CS_GNU_LIBC_VERSION
    char libc[64];
    if (confstr(_CS_GNU_LIBC_VERSION, libc, sizeof libc) > 0)
        json_set_text(machine, "libm", libc); /* they are released as one */
#endif
    json_set_text(machine, "virtualisation", virtualisation(pool, cpuinfo));
    pool_free(pool);
}
