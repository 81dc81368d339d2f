#include "harness/machine/clocks.h"

#include <limits.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "harness/base/files.h"
#include "harness/machine/journal.h"
#include "harness/machine/sysroot.h"

enum {
    STEP_PERCENT = 1,       /* 2GHz means a step of 1998000 kHz */
    TURBO_MARK_KHZ = 1000,  /* ACPI lists turbo as a step this far above the nominal one */
    TURBO_SETTLING_MS = 50, /* for the kernel's worker to move the limits */
};

static const char *text_of(struct pool *pool, const char *policy, const char *name)
{
    return sysroot_read(pool, path_join(pool, policy, name));
}

static long long number_of(struct pool *pool, const char *policy, const char *name)
{
    return sysroot_number(pool, path_join(pool, policy, name), 0);
}

static struct words list_of(struct pool *pool, const char *policy, const char *name)
{
    const char *text = text_of(pool, policy, name);
    return words_split(pool, text ? text : "", " ");
}

/* Every file of an offline policy gives EBUSY; on older kernels affected_cpus is empty. A partial
 * copy may lack that file, and a policy is named after its first CPU. */
static cpu_set_t governed_cpus(struct pool *pool, const char *policy)
{
    const char *affected = path_join(pool, policy, "affected_cpus");
    if (sysroot_exists(pool, affected))
        return cpu_list_read(pool, affected);
    cpu_set_t cpus = cpu_list_read(pool, path_join(pool, policy, "related_cpus"));
    unsigned long first = strtoul(policy + strcspn(policy, "0123456789"), NULL, 10);
    if (first < CPU_SETSIZE)
        CPU_SET(first, &cpus);
    cpu_set_t online = cpu_list_read(pool, CPU_FOLDER "/online");
    if (CPU_COUNT(&online) > 0)
        CPU_AND(&cpus, &cpus, &online);
    return cpus;
}

struct words clocks_policies(struct pool *pool, const cpu_set_t *cpus)
{
    struct words all = sysroot_glob(pool, CPU_FOLDER "/cpufreq/policy[0-9]*");
    if (all.count == 0) /* old kernels keep the files under each CPU */
        all = sysroot_glob(pool, CPU_FOLDER "/cpu[0-9]*/cpufreq");
    struct words policies = {0};
    for (size_t i = 0; i < all.count; i++) {
        cpu_set_t governed = governed_cpus(pool, all.items[i]);
        if (cpu_list_overlaps(&governed, cpus))
            words_add(pool, &policies, all.items[i]);
    }
    return policies;
}

const char *clocks_turbo(struct pool *pool, const char *policy)
{
    long long no_turbo = sysroot_number(pool, NO_TURBO_FILE, -1);
    long long boost = sysroot_number(pool, BOOST_FILE, -1);
    long long own = sysroot_number(pool, path_join(pool, policy, "boost"), -1);
    if (no_turbo >= 0)
        return no_turbo ? "off" : "on";
    if (boost < 0 && own < 0)
        return NULL;
    return boost == 0 || own == 0 ? "off" : "on";
}

static void remember(struct pool *pool, struct settings *earlier, const char *path)
{
    const char *value = sysroot_read(pool, path);
    if (value && setting_is_known(path, value) &&
        words_find(earlier->paths, path) == earlier->paths.count)
        settings_add(pool, earlier, path, value);
}

/* Adds the wish if the file is there and says otherwise. */
static void wish(struct pool *pool, struct settings *wishes, const char *path, const char *value)
{
    const char *now = sysroot_read(pool, path);
    if (now && strcmp(now, value) != 0)
        settings_add(pool, wishes, path, value);
}

static void remember_limits(struct pool *pool, struct settings *earlier, struct words policies)
{
    static const char *const names[] = {"boost", "scaling_min_freq", "scaling_max_freq"};
    for (size_t i = 0; i < policies.count; i++)
        for (size_t n = 0; n < sizeof names / sizeof *names; n++)
            remember(pool, earlier, path_join(pool, policies.items[i], names[n]));
}

/* Also what only moves as a side effect: the preference with the governor, and with a global
 * switch the limits of every policy. */
static bool save_journal(struct pool *pool, struct words policies, const struct settings *global,
                         struct error *error)
{
    static const char *const names[] = {"scaling_governor", "energy_performance_preference",
                                        "scaling_setspeed"};
    struct settings earlier = {0};
    for (size_t i = 0; i < global->paths.count; i++)
        remember(pool, &earlier, global->paths.items[i]);
    for (size_t i = 0; i < policies.count; i++)
        for (size_t n = 0; n < sizeof names / sizeof *names; n++)
            remember(pool, &earlier, path_join(pool, policies.items[i], names[n]));
    cpu_set_t every;
    memset(&every, 0xff, sizeof every);
    remember_limits(pool, &earlier, global->paths.count ? clocks_policies(pool, &every) : policies);
    return journal_save(&earlier, error);
}

/* The highest frequency that the policy can hold, once turbo is off. */
static long long top_khz(struct pool *pool, const char *policy)
{
    long long top = number_of(pool, policy, "cpuinfo_max_freq");
    long long base = number_of(pool, policy, "base_frequency");
    if (base > 0 && base < top)
        top = base;
    struct words steps = list_of(pool, policy, "scaling_available_frequencies");
    long long best = 0;
    for (size_t i = 0; i < steps.count; i++) {
        long long step = strtoll(steps.items[i], NULL, 10);
        bool marks_turbo =
            words_find(steps, pool_printf(pool, "%lld", step - TURBO_MARK_KHZ)) < steps.count;
        if (step <= top && step > best && !marks_turbo)
            best = step;
    }
    return best ? best : top;
}

static bool find_step(struct pool *pool, const char *policy, long long wanted_khz, long long *khz,
                      struct error *error)
{
    long long least = number_of(pool, policy, "cpuinfo_min_freq"), most = top_khz(pool, policy);
    struct words steps = list_of(pool, policy, "scaling_available_frequencies");
    *khz = steps.count || wanted_khz > most ? most : wanted_khz < least ? least : wanted_khz;
    for (size_t i = 0; i < steps.count; i++) {
        long long step = strtoll(steps.items[i], NULL, 10);
        if (step <= most && llabs(step - wanted_khz) < llabs(*khz - wanted_khz))
            *khz = step;
    }
    if (*khz > 0 && llabs(*khz - wanted_khz) * 100 <= wanted_khz * STEP_PERCENT)
        return true;
    return fail(error,
                "%s cannot hold %g MHz: without turbo it runs from %g to %g MHz, and the nearest "
                "is 'frequency: %gMHz'",
                policy, (double)wanted_khz / 1e3, (double)least / 1e3, (double)most / 1e3,
                (double)*khz / 1e3);
}

static bool fix_frequency(struct pool *pool, struct words policies, long long *frequency_khz,
                          announcer *announce, struct error *error)
{
    long long wanted_khz = *frequency_khz ? *frequency_khz : LLONG_MAX;
    for (size_t i = 0; i < policies.count && !*frequency_khz; i++)
        if (top_khz(pool, policies.items[i]) < wanted_khz)
            wanted_khz = top_khz(pool, policies.items[i]);
    struct settings wishes = {0};
    for (size_t i = 0; i < policies.count; i++) {
        const char *policy = policies.items[i];
        if (!find_step(pool, policy, wanted_khz, frequency_khz, error))
            return false;
        /* Without that governor, equal limits leave any other no choice. With it, the driver
         * sets the energy preference itself. */
        struct words governors = list_of(pool, policy, "scaling_available_governors");
        if (governors.count == 0 || words_find(governors, "performance") < governors.count)
            wish(pool, &wishes, path_join(pool, policy, "scaling_governor"), "performance");
        const char *khz = pool_printf(pool, "%lld", *frequency_khz);
        settings_add(pool, &wishes, path_join(pool, policy, "scaling_min_freq"), khz);
        settings_add(pool, &wishes, path_join(pool, policy, "scaling_max_freq"), khz);
    }
    return settings_apply(&wishes, announce, error);
}

static bool pin(struct pool *pool, struct words policies, long long *frequency_khz,
                announcer *announce, struct error *error)
{
    struct settings turbo = {0};
    wish(pool, &turbo, NO_TURBO_FILE, "1");
    wish(pool, &turbo, MAX_PERCENT_FILE, "100");
    wish(pool, &turbo, BOOST_FILE, "0");
    if (!save_journal(pool, policies, &turbo, error))
        return false;
    announce("pinning the clocks; the earlier values are in " JOURNAL_FILE);
    if (!sysroot_exists(pool, NO_TURBO_FILE) && !sysroot_exists(pool, BOOST_FILE))
        for (size_t i = 0; i < policies.count; i++)
            wish(pool, &turbo, path_join(pool, policies.items[i], "boost"), "0");
    if (!settings_apply(&turbo, announce, error))
        return false;
    if (turbo.paths.count > 0)
        poll(NULL, 0, TURBO_SETTLING_MS);
    return fix_frequency(pool, policies, frequency_khz, announce, error);
}

bool clocks_pin(const cpu_set_t *cpus, long long *frequency_khz, announcer *announce,
                struct error *error)
{
    struct pool pool = {0};
    struct words policies = clocks_policies(&pool, cpus);
    if (policies.count == 0)
        *frequency_khz = 0;
    bool ok = policies.count == 0 || pin(&pool, policies, frequency_khz, announce, error);
    pool_free(&pool);
    return ok;
}
