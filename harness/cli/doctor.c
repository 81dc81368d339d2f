/* memobench doctor: what this machine can pin and measure, and the command that closes each gap. */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/environment.h"
#include "harness/base/files.h"
#include "harness/base/shell.h"
#include "harness/cli/command.h"
#include "harness/cli/message.h"
#include "harness/machine/clocks.h"
#include "harness/machine/disturbance.h"
#include "harness/machine/journal.h"
#include "harness/machine/sysroot.h"
#include "harness/meters/meter.h"

static void show(bool good, const char *subject, const char *detail, const char *remedy)
{
    printf("  %-4s%-20s %s\n", good ? "ok" : "no", subject, detail);
    if (!good && remedy)
        printf("%27sfix: %s\n", "", remedy);
}

static void show_cpus(struct pool *pool, const struct placement *placement)
{
    const char *chosen = cpu_list_format(pool, &placement->chosen);
    const char *core = cpu_list_format(pool, &placement->cores);
    show(true, "affinity",
         pool_printf(pool, "one thread runs on CPU %s, of the allowed %s", chosen,
                     cpu_list_format(pool, &placement->allowed)),
         NULL);
    show(placement->isolated, "isolation",
         placement->isolated ? "that CPU is isolated" : "other programs may run there too",
         CPU_COUNT(&placement->allowed) > CPU_COUNT(&placement->cores)
             ? pool_printf(pool, "add isolcpus=%s to the kernel's command line, and reboot", core)
             : "allow memobench a second core, so that one can be set aside");
    bool alone = CPU_EQUAL(&placement->chosen, &placement->cores);
    show(alone, "whole core",
         alone ? "no SMT sibling" : pool_printf(pool, "CPUs %s share it", core),
         "echo off | sudo tee " CPU_FOLDER "/smt/control");
}

static void show_clocks(struct pool *pool, const struct placement *placement)
{
    struct words policies = clocks_policies(pool, &placement->chosen);
    if (policies.count == 0) {
        show(false, "clocks", "no cpufreq driver; a virtual machine has none",
             "on real hardware, sudo modprobe acpi-cpufreq (x86) or cpufreq-dt (ARM)");
        return;
    }
    const char *policy = policies.items[0];
    const char *driver = sysroot_read(pool, path_join(pool, policy, "scaling_driver"));
    const char *governor = sysroot_read(pool, path_join(pool, policy, "scaling_governor"));
    long long least_khz = sysroot_number(pool, path_join(pool, policy, "cpuinfo_min_freq"), 0);
    long long most_khz = sysroot_number(pool, path_join(pool, policy, "cpuinfo_max_freq"), 0);
    show(true, "clocks",
         pool_printf(pool, "--pin can fix them: %s, now %s, %lld to %lld MHz",
                     driver ? driver : "cpufreq", governor ? governor : "no governor",
                     least_khz / 1000, most_khz / 1000),
         NULL);
    const char *turbo = clocks_turbo(pool, policy);
    show(turbo != NULL, "turbo",
         turbo ? pool_printf(pool, "--pin can hold it off; now %s", turbo)
               : "the driver has no switch for it",
         "if the processor has turbo, turn it off in the firmware's setup");
}

static void show_rights(struct pool *pool)
{
    bool root = geteuid() == 0;
    bool sudo = shell_find_program(pool, "sudo", environment_inherit(pool), ".") != NULL;
    show(root || sudo, "rights for --pin",
         root   ? "root"
         : sudo ? "sudo is installed, and may ask for a password"
                : "sudo is not installed",
         "su -c 'apt-get install sudo'");
    enum journal_state state = journal_state();
    if (state == JOURNAL_ABANDONED)
        show(false, "journal", "a killed run left the machine pinned", "memobench restore");
    if (state == JOURNAL_IN_USE)
        show(false, "journal", "another memobench has the machine pinned", "wait for it to end");
}

static void show_disturbances(struct pool *pool, const struct placement *placement)
{
    struct disturbances watch;
    disturbances_open(pool, &watch, placement, 0);
    bool heat = watch.heat.sensors.count > 0;
    bool throttling = watch.throttle_counts.count + watch.cooling_states.count > 0;
    const char *board = sysroot_read(pool, "/proc/device-tree/model");
    show(heat, "temperature", heat ? "runs wait for a hot processor" : "no thermal zone of the CPU",
         "on real hardware, sudo modprobe x86_pkg_temp_thermal (Intel) or the board's driver");
    show(throttling, "throttling", throttling ? "is flagged" : "the kernel does not report it",
         "use --pin, with which the cycle counter, if there is one, shows it");
    bool voltage = watch.voltage_alarms.count > 0;
    if (voltage || (board && strstr(board, "Raspberry Pi")))
        show(voltage, "under-voltage", voltage ? "is flagged" : "no sensor",
             "sudo modprobe raspberrypi-hwmon");
    show(!watch.has_swap, "no swapping",
         watch.has_swap ? "swap is on; its use is flagged" : "swap is off", "sudo swapoff -a");
    disturbances_close(&watch);
}

static int run(int argc, char **argv)
{
    struct pool pool = {0};
    struct placement placement;
    struct error error;
    bool ok = argc == 1 ? placement_choose(&pool, NULL, 1, &placement, &error)
                        : fail(&error, "unexpected argument '%s'", argv[1]);
    if (ok) {
        puts("Pinning");
        show_cpus(&pool, &placement);
        show_clocks(&pool, &placement);
        show_rights(&pool);
        puts("\nDisturbances");
        show_disturbances(&pool, &placement);
        puts("\nMeters");
        struct meter_findings meters = meters_survey(&pool);
        for (size_t i = 0; i < meters.count; i++)
            show(meters.items[i].available, meters.items[i].subject, meters.items[i].detail,
                 meters.items[i].remedy);
    }
    pool_free(&pool);
    return ok ? STATUS_OK : message_refuse(argv[0], &error);
}

const struct command doctor_command = {
    .name = "doctor",
    .summary = "say what this machine can pin and measure",
    .help = "usage: memobench doctor\n\n"
            "Lists what this machine can pin and measure, and for each gap the command that\n"
            "closes it. It changes nothing.\n\n"
            "example: memobench doctor\n",
    .run = run,
};
