#include "harness/machine/pinning.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "harness/base/environment.h"
#include "harness/machine/clocks.h"
#include "harness/machine/disturbance.h"
#include "harness/machine/journal.h"
#include "harness/machine/privileged.h"
#include "harness/machine/sysroot.h"
#include "harness/results/json_text.h"

#define LEAST_KHZ 1e4
#define MOST_KHZ 2e7

static struct {
    bool active, confined;
    struct pool pool;
    struct placement placement;
    cpu_set_t inherited;
    struct disturbances disturbances;
    long long frequency_khz;     /* zero unless the clocks are pinned */
    const char *reason, *remedy; /* why they are not */
} pinning;

bool frequency_parse(const char *text, long long *frequency_khz)
{
    static const struct {
        const char *name;
        double khz;
    } units[] = {{"GHz", 1e6}, {"MHz", 1e3}, {"kHz", 1}};
    char *unit;
    double number = strtod(text, &unit);
    if (unit != text + strspn(text, "0123456789."))
        return false;
    unit += strspn(unit, " ");
    for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
        double khz = number * units[i].khz;
        if (strcasecmp(unit, units[i].name) == 0 && khz >= LEAST_KHZ && khz <= MOST_KHZ) {
            *frequency_khz = llround(khz);
            return true;
        }
    }
    return false;
}

bool pinning_cpus_are_valid(const char *text)
{
    cpu_set_t cpus;
    return strcasecmp(text, "all") == 0 || cpu_list_parse(text, &cpus);
}

static void say(const char *line)
{
    fprintf(stderr, "%s\n", line);
}

/* Without --pin nobody has agreed to sudo, so this has only the user's own rights. */
static void mind_other_runs(void)
{
    enum journal_state state = journal_state();
    if (state == JOURNAL_IN_USE)
        say("warning: another memobench has this machine pinned, and each will disturb the other");
    if (state != JOURNAL_ABANDONED)
        return;
    struct error error;
    int lock = journal_lock(&error);
    if (lock < 0) {
        say("warning: a killed run left this machine pinned; run 'memobench restore'");
        return;
    }
    if (!journal_replay(say, &error))
        fprintf(stderr, "warning: %s\n", error.message);
    close(lock);
}

static void explain_loose_clocks(const struct pin_request *request)
{
    if (clocks_policies(&pinning.pool, &pinning.placement.chosen).count == 0) {
        pinning.reason = "clocks not pinned: this machine offers no control of its frequency";
        pinning.remedy = "see 'memobench doctor'";
    } else {
        pinning.reason = "clocks not pinned: the governor and turbo stay as they are";
        pinning.remedy = "add --pin (make reproduce PIN=1), which also opens the counters and "
                         "energy files that need root";
    }
    if (request->frequency_khz)
        pinning.reason =
            pool_printf(&pinning.pool, "%s, so 'frequency' has no effect", pinning.reason);
    fprintf(stderr, "%s; %s\n", pinning.reason, pinning.remedy);
}

/* Tries the mask on this process, so that confining the launcher cannot fail later. */
static bool can_confine(struct error *error)
{
    sched_getaffinity(0, sizeof pinning.inherited, &pinning.inherited);
    if (sysroot_is_copy())
        return true; /* its CPUs need not exist here */
    if (sched_setaffinity(0, sizeof(cpu_set_t), &pinning.placement.chosen) != 0)
        return fail(error, "cannot set the CPU affinity: %s", strerror(errno));
    sched_setaffinity(0, sizeof pinning.inherited, &pinning.inherited);
    return true;
}

static bool begin(const struct pin_request *request, struct error *error)
{
    struct pool *pool = &pinning.pool;
    struct placement *placement = &pinning.placement;
    if (!placement_choose(pool, request->cpus, request->threads, placement, error) ||
        !can_confine(error))
        return false;
    if (placement->weakness)
        fprintf(stderr, "warning: %s\n", placement->weakness);
    if (request->pin) {
        const char *cpus = cpu_list_format(pool, &placement->cores);
        pinning.frequency_khz = request->frequency_khz;
        if (!privileged_start(error) || !privileged_pin(cpus, &pinning.frequency_khz, error))
            return false;
    } else {
        mind_other_runs();
    }
    if (!pinning.frequency_khz)
        explain_loose_clocks(request);
    disturbances_open(pool, &pinning.disturbances, placement, pinning.frequency_khz);
    return true;
}

bool pinning_begin(const struct pin_request *request, struct error *error)
{
    pinning.active = true;
    if (begin(request, error))
        return true;
    struct error second;
    if (!pinning_end(&second))
        say(second.message);
    return false;
}

void pinning_describe(struct run *run)
{
    if (!pinning.active)
        return;
    struct pool *pool = &pinning.pool;
    const struct placement *placement = &pinning.placement;
    json_set_text(run->machine, "pinned_cpus", cpu_list_format(pool, &placement->chosen));
    json_object_set_new(run->machine, "clocks_pinned", json_boolean(pinning.frequency_khz));
    json_set_text(run->machine, "clocks",
                  pinning.frequency_khz
                      ? pool_printf(pool, "pinned at %g MHz", (double)pinning.frequency_khz / 1e3)
                      : "not pinned");
    struct words policies = clocks_policies(pool, &placement->chosen);
    if (policies.count > 0)
        json_set_text(run->machine, "turbo", clocks_turbo(pool, policies.items[0]));
    if (sysroot_is_copy())
        json_set_text(run->machine, "sysroot", sysroot_path(pool, ""));
    if (!pinning.frequency_khz)
        run_add_note(run, "clocks", pinning.reason, pinning.remedy);
    if (placement->weakness)
        run_add_note(run, "one core of one kind a thread", placement->weakness,
                     "lower 'threads', or change 'cpus'");
}

void pinning_place_threads(struct pool *pool, struct words *environment)
{
    if (!pinning.active)
        return;
    environment_set(pool, environment, "OMP_PLACES",
                    words_join(pool, pinning.placement.places, ","));
    environment_set(pool, environment, "OMP_PROC_BIND", "close");
    environment_set(pool, environment, "GOMP_CPU_AFFINITY", NULL);
    environment_set(pool, environment, "KMP_AFFINITY", NULL);
}

const cpu_set_t *pinning_cpus(void)
{
    return pinning.active ? &pinning.placement.chosen : NULL;
}

void pinning_confine(pid_t launcher, bool confined)
{
    if (!pinning.active || confined == pinning.confined)
        return;
    pinning.confined = confined;
    sched_setaffinity(launcher, sizeof(cpu_set_t),
                      confined ? &pinning.placement.chosen : &pinning.inherited);
}

void pinning_before_sample(bool (*cancelled)(void))
{
    if (pinning.active)
        disturbances_before(&pinning.disturbances, cancelled);
}

size_t pinning_after_sample(double wall_ns, double cpu_ns, double clock_khz, const char **flags)
{
    if (!pinning.active)
        return 0;
    return disturbances_after(&pinning.disturbances, wall_ns, cpu_ns, clock_khz, flags);
}

bool pinning_end(struct error *error)
{
    bool ok = privileged_stop(error);
    disturbances_close(&pinning.disturbances);
    pool_free(&pinning.pool);
    memset(&pinning, 0, sizeof pinning);
    return ok;
}
