#include "harness/machine/cpu_list.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "harness/machine/sysroot.h"

static bool take_cpu(const char **text, unsigned long *cpu)
{
    if (!isdigit((unsigned char)**text))
        return false;
    char *end;
    *cpu = strtoul(*text, &end, 10);
    *text = end;
    return *cpu < CPU_SETSIZE;
}

bool cpu_list_parse(const char *text, cpu_set_t *cpus)
{
    CPU_ZERO(cpus);
    while (*(text += strspn(text, ", \t"))) {
        unsigned long first;
        if (!take_cpu(&text, &first))
            return false;
        unsigned long last = first;
        if (*text == '-') {
            text++;
            if (!take_cpu(&text, &last) || last < first)
                return false;
        }
        for (; first <= last; first++)
            CPU_SET(first, cpus);
    }
    return CPU_COUNT(cpus) > 0;
}

cpu_set_t cpu_list_read(struct pool *pool, const char *path)
{
    cpu_set_t cpus;
    const char *text = sysroot_read(pool, path);
    if (!text || !cpu_list_parse(text, &cpus))
        CPU_ZERO(&cpus);
    return cpus;
}

const char *cpu_list_format(struct pool *pool, const cpu_set_t *cpus)
{
    struct words ranges = {0};
    for (int cpu = 0; cpu < CPU_SETSIZE; cpu++) {
        if (!CPU_ISSET(cpu, cpus))
            continue;
        int first = cpu;
        while (cpu + 1 < CPU_SETSIZE && CPU_ISSET(cpu + 1, cpus))
            cpu++;
        words_add(pool, &ranges,
                  first == cpu ? pool_printf(pool, "%d", cpu)
                               : pool_printf(pool, "%d-%d", first, cpu));
    }
    return words_join(pool, ranges, ",");
}

bool cpu_list_overlaps(const cpu_set_t *some, const cpu_set_t *others)
{
    cpu_set_t both;
    CPU_AND(&both, some, others);
    return CPU_COUNT(&both) > 0;
}
