#include "harness/meters/events.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "harness/base/files.h"
#include "harness/machine/sysroot.h"

#if __has_include(<perfmon/pfmlib.h>)
#include <perfmon/pfmlib.h>
#define HAVE_LIBPFM
#endif

#define READ_MISSES(cache)                                                                         \
    ((cache) | PERF_COUNT_HW_CACHE_OP_READ << 8 | PERF_COUNT_HW_CACHE_RESULT_MISS << 16)

enum {
    PMU_TYPE_SHIFT = 32 /* PERF_PMU_TYPE_SHIFT, which headers before Linux 5.13 lack */
};

/* The kernel's own events, which need no libpfm4. */
static const struct {
    const char *name;
    uint32_t type, config;
} generic_events[] = {
    {"cycles", PERF_TYPE_HARDWARE, PERF_COUNT_HW_CPU_CYCLES},
    {"instructions", PERF_TYPE_HARDWARE, PERF_COUNT_HW_INSTRUCTIONS},
    {"branches", PERF_TYPE_HARDWARE, PERF_COUNT_HW_BRANCH_INSTRUCTIONS},
    {"branch-misses", PERF_TYPE_HARDWARE, PERF_COUNT_HW_BRANCH_MISSES},
    {"cache-misses", PERF_TYPE_HARDWARE, PERF_COUNT_HW_CACHE_MISSES},
    {"L1-dcache-load-misses", PERF_TYPE_HW_CACHE, READ_MISSES(PERF_COUNT_HW_CACHE_L1D)},
    {"LLC-load-misses", PERF_TYPE_HW_CACHE, READ_MISSES(PERF_COUNT_HW_CACHE_LL)},
    {"task-clock", PERF_TYPE_SOFTWARE, PERF_COUNT_SW_TASK_CLOCK},
    {"page-faults", PERF_TYPE_SOFTWARE, PERF_COUNT_SW_PAGE_FAULTS},
    {"context-switches", PERF_TYPE_SOFTWARE, PERF_COUNT_SW_CONTEXT_SWITCHES},
    {"cpu-migrations", PERF_TYPE_SOFTWARE, PERF_COUNT_SW_CPU_MIGRATIONS},
};

cpu_set_t pmu_cpus_parse(const char *text)
{
    cpu_set_t cpus;
    CPU_ZERO(&cpus);
    while (text && *text >= '0' && *text <= '9') {
        char *end;
        unsigned long first = strtoul(text, &end, 10);
        unsigned long last = *end == '-' ? strtoul(end + 1, &end, 10) : first;
        for (unsigned long cpu = first; cpu <= last && cpu < CPU_SETSIZE; cpu++)
            CPU_SET(cpu, &cpus);
        text = end + (*end == ',');
    }
    return cpus;
}

bool cpu_vendor_is(struct pool *pool, const char *vendor)
{
    const char *text = sysroot_read(pool, "/proc/cpuinfo");
    return text && strstr(text, vendor);
}

static uint32_t type_of(struct pool *pool, const char *folder)
{
    const char *text = sysroot_read(pool, path_join(pool, folder, "type"));
    return text ? (uint32_t)strtoul(text, NULL, 10) : 0;
}

/* Only the PMUs of cores have a file `cpus`; the others have `cpumask`. */
static struct words core_folders(struct pool *pool)
{
    struct words paths = sysroot_glob(pool, PMU_FOLDER "/*/cpus");
    for (size_t i = 0; i < paths.count; i++)
        paths.items[i] = pool_printf(pool, "%.*s", (int)(strlen(paths.items[i]) - strlen("/cpus")),
                                     paths.items[i]);
    return paths;
}

struct core_pmu core_pmu_find(struct pool *pool, const cpu_set_t *cpus)
{
    struct words folders = core_folders(pool);
    struct core_pmu pmu = {.is_hybrid = folders.count > 1};
    for (size_t i = 0; i < folders.count; i++) {
        cpu_set_t shared =
            pmu_cpus_parse(sysroot_read(pool, path_join(pool, folders.items[i], "cpus")));
        CPU_AND(&shared, &shared, cpus);
        if (CPU_EQUAL(&shared, cpus)) {
            pmu.folder = folders.items[i];
            pmu.type = type_of(pool, pmu.folder);
        }
    }
    pmu.is_ambiguous = pmu.is_hybrid && !pmu.folder;
    return pmu;
}

bool event_from_sysfs(struct pool *pool, const char *folder, const char *name,
                      struct perf_event_attr *attr)
{
    const char *text = sysroot_read(pool, pool_printf(pool, "%s/events/%s", folder, name));
    if (!text || strncmp(text, "event=", strlen("event=")) != 0)
        return false;
    char *end;
    attr->config = strtoull(text + strlen("event="), &end, 0);
    attr->type = type_of(pool, folder);
    return *end == '\0' && attr->type != 0;
}

#ifdef HAVE_LIBPFM
/* pfm_perf_encode_arg_t. Its header cannot be included beside the kernel's. */
struct pfm_request {
    struct perf_event_attr *attr;
    char **full_name;
    size_t size;
    int index, cpu, flags, padding;
};

/* Loaded late: its tables take megabytes, which the launcher would add to every peak memory. */
static bool encode_by_libpfm(const char *name, struct perf_event_attr *attr, struct error *error)
{
    void *library = dlopen("libpfm.so.4", RTLD_NOW);
    if (!library)
        return fail(error, "the name needs libpfm4 (package libpfm4), which is not installed");
    __typeof__(pfm_initialize) *initialize = dlsym(library, "pfm_initialize");
    __typeof__(pfm_get_os_event_encoding) *encode = dlsym(library, "pfm_get_os_event_encoding");
    __typeof__(pfm_strerror) *explain = dlsym(library, "pfm_strerror");
    struct pfm_request request = {.attr = attr}; /* a size of zero means the first ABI */
    int status = initialize();
    if (status == PFM_SUCCESS)
        status = encode(name, PFM_PLM0 | PFM_PLM3, PFM_OS_PERF_EVENT, &request);
    attr->exclude_guest = attr->exclude_hv = 0; /* some PMUs refuse every exclusion */
    return status == PFM_SUCCESS || fail(error, "libpfm4 says: %s", explain(status));
}
#else
static bool encode_by_libpfm(const char *name, struct perf_event_attr *attr, struct error *error)
{
    (void)attr;
    return fail(error, "the name %s needs a memobench built with libpfm4-dev", name);
}
#endif

static bool encode_generic(const char *name, struct perf_event_attr *attr)
{
    for (size_t i = 0; i < sizeof generic_events / sizeof *generic_events; i++) {
        if (strcasecmp(name, generic_events[i].name) == 0) {
            attr->type = generic_events[i].type;
            attr->config = generic_events[i].config;
            return true;
        }
    }
    return false;
}

static bool aim_at_core(struct pool *pool, const struct core_pmu *pmu, struct perf_event_attr *attr,
                        struct error *error)
{
    if (!pmu->is_hybrid || attr->type == PERF_TYPE_SOFTWARE)
        return true;
    if (pmu->is_ambiguous)
        return fail(error, "the apps may run on cores of several kinds, each with its own PMU");
    if (attr->type == PERF_TYPE_HARDWARE || attr->type == PERF_TYPE_HW_CACHE) {
        attr->config |= (uint64_t)pmu->type << PMU_TYPE_SHIFT;
        return true;
    }
    struct words folders = core_folders(pool);
    for (size_t i = 0; i < folders.count; i++)
        if (attr->type != pmu->type && attr->type == type_of(pool, folders.items[i]))
            return fail(error, "the event belongs to another kind of core than the pinned one");
    if (attr->type == PERF_TYPE_RAW)
        attr->type = pmu->type;
    return true;
}

bool event_encode(struct pool *pool, const struct core_pmu *pmu, const char *name,
                  struct perf_event_attr *attr, struct error *error)
{
    attr->size = sizeof *attr;
    bool known = encode_generic(name, attr) ||
                 (pmu->folder && event_from_sysfs(pool, pmu->folder, name, attr)) ||
                 encode_by_libpfm(name, attr, error);
    return known && aim_at_core(pool, pmu, attr, error);
}
