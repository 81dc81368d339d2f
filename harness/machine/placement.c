#include "harness/machine/placement.h"

#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "harness/machine/sysroot.h"

#define ANY_KIND SIZE_MAX

enum {
    /* The favoured cores of one kind reach a few percent more than the rest. */
    SAME_KIND_PERCENT = 15
};

struct cpu {
    int number;
    bool isolated, efficient; /* the latter: one of Intel's E-cores */
    long long capacity, top_khz;
    const char *design; /* ARM's MIDR register */
    cpu_set_t core;
};

struct candidates {
    struct cpu *items; /* the best first */
    size_t count;
};

/* isolcpus= takes CPUs out of the mask that every process inherits. If nothing else has narrowed
 * ours, they are ours to use, as far as the cpuset grants them. */
static void add_isolated(cpu_set_t *allowed, const cpu_set_t *online, const cpu_set_t *isolated)
{
    cpu_set_t wider;
    CPU_OR(&wider, allowed, isolated);
    CPU_AND(&wider, &wider, online);
    if (!CPU_EQUAL(&wider, online) || cpu_list_overlaps(allowed, isolated) ||
        CPU_EQUAL(&wider, allowed))
        return;
    cpu_set_t inherited = *allowed;
    if (sysroot_is_copy()) {
        *allowed = wider;
    } else if (sched_setaffinity(0, sizeof wider, &wider) == 0) {
        sched_getaffinity(0, sizeof *allowed, allowed);
        sched_setaffinity(0, sizeof inherited, &inherited);
    }
}

static bool find_allowed(struct pool *pool, const cpu_set_t *isolated, cpu_set_t *allowed,
                         struct error *error)
{
    static const char key[] = "Cpus_allowed_list:";
    const char *status = sysroot_is_copy() ? sysroot_read(pool, "/proc/self/status") : NULL;
    const char *line = status ? strstr(status, key) : NULL;
    bool copied =
        line && cpu_list_parse(words_split(pool, line, "\n").items[0] + strlen(key), allowed);
    if (!copied && sched_getaffinity(0, sizeof *allowed, allowed) != 0)
        return fail(error, "cannot tell which CPUs are allowed (at most %d are handled): %s",
                    CPU_SETSIZE, strerror(errno));
    cpu_set_t online = cpu_list_read(pool, CPU_FOLDER "/online");
    if (cpu_list_overlaps(allowed, &online)) {
        CPU_AND(allowed, allowed, &online);
        add_isolated(allowed, &online, isolated);
    }
    return true;
}

static int by_merit(const void *left, const void *right)
{
    const struct cpu *a = left, *b = right;
    if (a->isolated != b->isolated)
        return b->isolated - a->isolated;
    if (a->efficient != b->efficient)
        return a->efficient - b->efficient;
    if (a->capacity != b->capacity)
        return a->capacity < b->capacity ? 1 : -1;
    if (a->top_khz != b->top_khz)
        return a->top_khz < b->top_khz ? 1 : -1;
    /* The first core takes most interrupts. */
    if (CPU_ISSET(0, &a->core) != CPU_ISSET(0, &b->core))
        return CPU_ISSET(0, &a->core) ? 1 : -1;
    return b->number - a->number;
}

static struct candidates survey(struct pool *pool, const cpu_set_t *cpus, const cpu_set_t *isolated)
{
    struct candidates all = {pool_zeroed(pool, (size_t)CPU_COUNT(cpus), sizeof *all.items), 0};
    cpu_set_t atoms = cpu_list_read(pool, "/sys/bus/event_source/devices/cpu_atom/cpus");
    for (int number = 0; number < CPU_SETSIZE; number++) {
        if (!CPU_ISSET(number, cpus))
            continue;
        const char *at = pool_printf(pool, CPU_FOLDER "/cpu%d", number);
        const char *design =
            sysroot_read(pool, pool_printf(pool, "%s/regs/identification/midr_el1", at));
        struct cpu *cpu = &all.items[all.count++];
        *cpu = (struct cpu){
            .number = number,
            .isolated = CPU_ISSET(number, isolated),
            .efficient = CPU_ISSET(number, &atoms),
            .capacity = sysroot_number(pool, pool_printf(pool, "%s/cpu_capacity", at), 0),
            .top_khz =
                sysroot_number(pool, pool_printf(pool, "%s/cpufreq/cpuinfo_max_freq", at), 0),
            .design = design ? design : "",
            .core = cpu_list_read(pool, pool_printf(pool, "%s/topology/thread_siblings_list", at)),
        };
        CPU_SET(number, &cpu->core);
    }
    qsort(all.items, all.count, sizeof *all.items, by_merit);
    return all;
}

static bool is_near(long long a, long long b)
{
    return llabs(a - b) * 100 <= (a > b ? a : b) * SAME_KIND_PERCENT;
}

static bool same_kind(const struct cpu *a, const struct cpu *b)
{
    return a->efficient == b->efficient && strcmp(a->design, b->design) == 0 &&
           is_near(a->capacity, b->capacity) && is_near(a->top_khz, b->top_khz);
}

/* Adds CPUs like all.items[kind] until there are `count`, and says whether there are. */
static bool take(struct pool *pool, struct candidates all, size_t kind, bool share_cores,
                 long long count, struct placement *placement)
{
    for (size_t i = 0; i < all.count && (long long)placement->places.count < count; i++) {
        const struct cpu *cpu = &all.items[i];
        if ((kind != ANY_KIND && !same_kind(&all.items[kind], cpu)) ||
            CPU_ISSET(cpu->number, share_cores ? &placement->chosen : &placement->cores))
            continue;
        CPU_SET(cpu->number, &placement->chosen);
        CPU_OR(&placement->cores, &placement->cores, &cpu->core);
        words_add(pool, &placement->places, pool_printf(pool, "{%d}", cpu->number));
        placement->isolated &= cpu->isolated;
    }
    return (long long)placement->places.count == count;
}

static bool take_one_kind(struct pool *pool, struct candidates all, bool share_cores,
                          long long count, struct placement *placement)
{
    for (size_t i = 0; i < all.count; i++) {
        struct placement attempt = *placement;
        if (take(pool, all, i, false, count, &attempt) ||
            (share_cores && take(pool, all, i, true, count, &attempt))) {
            *placement = attempt;
            return true;
        }
    }
    return false;
}

bool placement_choose(struct pool *pool, const char *wanted, long long threads,
                      struct placement *placement, struct error *error)
{
    *placement = (struct placement){.isolated = true};
    cpu_set_t isolated = cpu_list_read(pool, CPU_FOLDER "/isolated");
    if (!find_allowed(pool, &isolated, &placement->allowed, error))
        return false;
    cpu_set_t cpus = placement->allowed;
    if (wanted && strcasecmp(wanted, "all") != 0) {
        cpu_set_t listed;
        bool parsed = cpu_list_parse(wanted, &listed);
        CPU_AND(&cpus, &cpus, &listed);
        if (!parsed || !CPU_EQUAL(&cpus, &listed))
            return fail(error, "cpus: %s is not within the CPUs that are online and allowed, %s",
                        wanted, cpu_list_format(pool, &placement->allowed));
    }
    struct candidates all = survey(pool, &cpus, &isolated);
    if (take_one_kind(pool, all, false, threads, placement))
        placement->weakness = NULL;
    else if (take_one_kind(pool, all, true, threads, placement))
        placement->weakness = "some threads share a core";
    else if (take(pool, all, ANY_KIND, false, threads, placement) ||
             take(pool, all, ANY_KIND, true, threads, placement))
        placement->weakness = "the threads run on more than one kind of core";
    else
        placement->weakness = "there are more threads than CPUs";
    if (!wanted)
        return true;
    take(pool, all, ANY_KIND, false, (long long)all.count, placement);
    take(pool, all, ANY_KIND, true, (long long)all.count, placement);
    for (size_t i = 1; i < all.count && !placement->weakness; i++)
        if (!same_kind(&all.items[0], &all.items[i]))
            placement->weakness = "the listed CPUs are of more than one kind";
    return true;
}
