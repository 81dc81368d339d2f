#include "harness/machine/settings.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/machine/sysroot.h"

/*
 * The same order serves to pin and to restore. Turbo moves the maximum, so it precedes the limits.
 * A policy's boost is refused while the global one is off. The preference gives EBUSY under the
 * performance governor. And the minimum may never pass the maximum.
 */
enum stage {
    STAGE_TURBO,
    STAGE_POLICY_TURBO,
    STAGE_GOVERNOR,
    STAGE_PREFERENCE,
    STAGE_RAISED_MAXIMUM,
    STAGE_MINIMUM,
    STAGE_MAXIMUM,
    STAGE_SPEED,
    STAGE_NONE,
};

enum {
    /* Since Linux 5.4 a limit takes effect in a worker, some time after the write. */
    READ_BACK_TRIES = 100,
    READ_BACK_PAUSE_MS = 5,
    MAX_VALUE_BYTES = 64,
};

static const struct {
    const char *name;
    enum stage stage;
} policy_files[] = {
    {"/boost", STAGE_POLICY_TURBO},
    {"/scaling_governor", STAGE_GOVERNOR},
    {"/energy_performance_preference", STAGE_PREFERENCE},
    {"/scaling_min_freq", STAGE_MINIMUM},
    {"/scaling_max_freq", STAGE_MAXIMUM},
    {"/scaling_setspeed", STAGE_SPEED},
};

/* What follows `before`, a number and `after` in the path, or NULL. */
static const char *past_numbered(const char *path, const char *before, const char *after)
{
    if (strncmp(path, before, strlen(before)) != 0)
        return NULL;
    path += strlen(before);
    path += strspn(path, "0123456789");
    return strncmp(path, after, strlen(after)) == 0 ? path + strlen(after) : NULL;
}

static enum stage stage_of(const char *path)
{
    if (strcmp(path, NO_TURBO_FILE) == 0 || strcmp(path, BOOST_FILE) == 0)
        return STAGE_TURBO;
    if (strcmp(path, MAX_PERCENT_FILE) == 0)
        return STAGE_POLICY_TURBO;
    const char *name = past_numbered(path, CPU_FOLDER "/cpufreq/policy", "");
    if (!name)
        name = past_numbered(path, CPU_FOLDER "/cpu", "/cpufreq");
    for (size_t i = 0; name && i < sizeof policy_files / sizeof *policy_files; i++)
        if (strcmp(name, policy_files[i].name) == 0)
            return policy_files[i].stage;
    return STAGE_NONE;
}

void settings_add(struct pool *pool, struct settings *settings, const char *path, const char *value)
{
    words_add(pool, &settings->paths, path);
    words_add(pool, &settings->values, value);
}

bool setting_is_known(const char *path, const char *value)
{
    size_t length =
        strspn(value, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-");
    return stage_of(path) != STAGE_NONE && length > 0 && length < MAX_VALUE_BYTES && !value[length];
}

/* Zero, or the cause. */
static int write_value(struct pool *pool, const char *path, const char *value)
{
    int fd = open(sysroot_path(pool, path), O_WRONLY | O_TRUNC | O_CLOEXEC | O_NOFOLLOW);
    if (fd < 0)
        return errno;
    const char *line = pool_printf(pool, "%s\n", value);
    int cause = write(fd, line, strlen(line)) < 0 ? errno : 0;
    close(fd);
    return cause;
}

static bool apply(struct pool *pool, const char *path, const char *value, announcer *announce,
                  struct error *error)
{
    const char *now = sysroot_read(pool, path);
    if (!now)
        return fail(error, "cannot read %s (%s); is its CPU offline?", path, strerror(errno));
    if (strcmp(now, value) == 0)
        return true;
    announce(pool_printf(pool, "%s: %s -> %s", path, now, value));
    int cause = write_value(pool, path, value);
    if (cause)
        return fail(error, "cannot write %s to %s: %s", value, path, strerror(cause));
    for (int tries = 0; tries < READ_BACK_TRIES; tries++) {
        now = sysroot_read(pool, path);
        if (now && strcmp(now, value) == 0)
            return true;
        poll(NULL, 0, READ_BACK_PAUSE_MS);
    }
    return fail(error, "%s reads %s after %s was written; heat, firmware or a daemon may hold it",
                path, now ? now : "nothing", value);
}

bool settings_apply(const struct settings *settings, announcer *announce, struct error *error)
{
    struct pool pool = {0};
    struct error later;
    bool ok = true;
    bool *done = pool_zeroed(&pool, settings->paths.count + 1, sizeof *done);
    for (enum stage stage = 0; stage < STAGE_NONE; stage++) {
        for (size_t i = 0; i < settings->paths.count; i++) {
            const char *path = settings->paths.items[i], *value = settings->values.items[i];
            bool raised = stage == STAGE_RAISED_MAXIMUM && stage_of(path) == STAGE_MAXIMUM &&
                          strtoll(value, NULL, 10) > sysroot_number(&pool, path, 0);
            if (done[i] || (stage != stage_of(path) && !raised))
                continue;
            done[i] = true;
            ok &= apply(&pool, path, value, announce, ok ? error : &later);
        }
    }
    pool_free(&pool);
    return ok;
}
