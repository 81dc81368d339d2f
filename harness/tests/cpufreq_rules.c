/* Preloaded, it makes writes to a copy of /sys behave as cpufreq's drivers do, and logs them. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static char folder[PATH_MAX];

static FILE *beside(const char *name, const char *mode)
{
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return fopen(path, mode);
}

static const char *get(const char *name)
{
    static char text[64];
    FILE *file = beside(name, "r");
    if (!file || !fgets(text, sizeof text, file))
        text[0] = '\0';
    if (file)
        fclose(file);
    return text;
}

static void put(const char *name, const char *text)
{
    FILE *file = beside(name, "w");
    if (file) {
        fputs(text, file);
        fclose(file);
    }
}

static int refusal(const char *name, const char *value)
{
    long number = strtol(value, NULL, 10);
    if (strcmp(name, "energy_performance_preference") == 0 &&
        strcmp(get("scaling_governor"), "performance\n") == 0)
        return EBUSY;
    if (strcmp(name, "scaling_min_freq") == 0 && number > strtol(get("scaling_max_freq"), NULL, 10))
        return EINVAL;
    if (strcmp(name, "scaling_max_freq") == 0 && number < strtol(get("scaling_min_freq"), NULL, 10))
        return EINVAL;
    return 0;
}

ssize_t write(int fd, const void *bytes, size_t size)
{
    char link[64];
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    ssize_t length = readlink(link, folder, sizeof folder - 1);
    folder[length > 0 ? length : 0] = '\0';
    if (strstr(folder, "/sys/devices/system/cpu/")) {
        char value[64], *name = strrchr(folder, '/');
        *name++ = '\0';
        snprintf(value, sizeof value, "%.*s", (int)size, (const char *)bytes);
        FILE *log = fopen(getenv("WRITE_LOG"), "a");
        if (log) {
            fprintf(log, "%s %s", name, value);
            fclose(log);
        }
        errno = refusal(name, value);
        if (errno)
            return -1;
        if (strcmp(name, "scaling_governor") == 0 && strcmp(value, "performance\n") == 0)
            put("energy_performance_preference", value);
        if (strcmp(name, "no_turbo") == 0) {
            const char *top = value[0] == '1' ? "3000000\n" : "4000000\n";
            put("../cpufreq/policy0/scaling_max_freq", top);
            put("../cpufreq/policy1/scaling_max_freq", top);
        }
        if (strcmp(name, "scaling_max_freq") == 0 && strcmp(value, get("held_below")) == 0)
            return syscall(SYS_write, fd, "1000000\n", strlen("1000000\n"));
    }
    return syscall(SYS_write, fd, bytes, size);
}
