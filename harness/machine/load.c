#include "harness/machine/load.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/duration.h"
#include "harness/machine/sysroot.h"

#define WINDOW_NS (NS_PER_SECOND / 10)
#define SHARE_OF_CORES 0.05   /* of the time of the cores in use */
#define SHARE_OF_MACHINE 0.10 /* of the time of all CPUs, but at least: */
#define LEAST_CPUS 0.5

/* A line of /proc/stat, after the CPU's name. */
enum column {
    USER,
    NICE,
    SYSTEM,
    IDLE,
    IOWAIT,
    IRQ,
    SOFTIRQ,
    STEAL,
    COLUMN_COUNT
};

static double tick_ns(void)
{
    return (double)NS_PER_SECOND / (double)sysconf(_SC_CLK_TCK);
}

/* Returns the number of CPUs. */
static int read_busy_times(struct load *load)
{
    struct pool pool = {0};
    int count = 0;
    load->cores_ns = load->machine_ns = 0;
    for (const char *at = sysroot_read(&pool, "/proc/stat"); at && (at = strstr(at, "\ncpu"));) {
        char *end;
        at += strlen("\ncpu");
        if (!isdigit((unsigned char)*at))
            continue;
        unsigned long cpu = strtoul(at, &end, 10);
        double busy_ns = 0;
        for (enum column column = 0; column < COLUMN_COUNT; column++) {
            double ticks = (double)strtoull(end, &end, 10);
            busy_ns += column == IDLE || column == IOWAIT ? 0 : ticks * tick_ns();
        }
        load->machine_ns += busy_ns;
        load->cores_ns += cpu < CPU_SETSIZE && CPU_ISSET(cpu, &load->cores) ? busy_ns : 0;
        count++;
    }
    pool_free(&pool);
    return count;
}

static int start_window(struct load *load, int64_t now_ns)
{
    load->since_ns = now_ns;
    load->sampled_ns = load->own_cpu_ns = 0;
    return read_busy_times(load);
}

void load_restart(struct load *load, int64_t now_ns)
{
    start_window(load, now_ns);
    load->busy = false;
}

bool load_after_sample(struct load *load, int64_t now_ns, double wall_ns, double cpu_ns)
{
    load->sampled_ns += wall_ns;
    load->own_cpu_ns += cpu_ns;
    if (now_ns - load->since_ns < WINDOW_NS)
        return load->busy;
    struct load before = *load;
    int cpus = start_window(load, now_ns);
    double window_ns = (double)(now_ns - before.since_ns);
    /* Between samples the harness keeps up to one CPU busy. Each reading may be a tick off. */
    int cores = CPU_COUNT(&load->cores);
    double own_ns =
        before.own_cpu_ns + fmax(window_ns - before.sampled_ns, 0) + (cores + 2) * tick_ns();
    load->busy = load->cores_ns - before.cores_ns - own_ns > SHARE_OF_CORES * cores * window_ns ||
                 load->machine_ns - before.machine_ns - own_ns >
                     fmax(SHARE_OF_MACHINE * cpus, LEAST_CPUS) * window_ns;
    return load->busy;
}
