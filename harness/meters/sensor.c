/* What the sources of energy share: files that hold a number, and the list of channels. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/meters/access.h"
#include "harness/meters/energy.h"

bool sensor_read(const struct sensor_file *file, double *value)
{
    int fd = file->kept_fd >= 0 ? file->kept_fd : access_open_file_directly(file->path);
    if (fd < 0)
        return false;
    char text[32], *end;
    ssize_t length = pread(fd, text, sizeof text - 1, 0); /* at offset 0, sysfs reads afresh */
    int cause = length < 0 ? errno : ENODATA;
    if (fd != file->kept_fd)
        close(fd);
    text[length > 0 ? length : 0] = '\0';
    *value = (double)strtoll(text, &end, 10);
    errno = cause;
    return end > text && (*end == '\n' || *end == '\0') && *value >= 0;
}

static bool sensor_open(struct sensor_file *file, const char *path)
{
    *file = (struct sensor_file){path, -1};
    double value;
    if (sensor_read(file, &value))
        return true;
    if (!meter_access.open_file || (errno != EACCES && errno != EPERM))
        return false;
    file->kept_fd = meter_access.open_file(path);
    if (file->kept_fd >= 0 && sensor_read(file, &value))
        return true;
    sensor_close(file);
    return false;
}

void sensor_close(struct sensor_file *file)
{
    if (file->path && file->kept_fd >= 0)
        close(file->kept_fd);
    file->kept_fd = -1;
}

bool channel_read_file(const struct channel *channel, double *value)
{
    return sensor_read(&channel->files[0], value);
}

bool supply_open(struct pool *pool, struct energy_supply *supply, struct sensor_file *file,
                 const char *path)
{
    if (sensor_open(file, path))
        return true;
    bool refused = errno == EACCES || errno == EPERM;
    supply->reason = pool_printf(pool, "cannot read %s (%s)", path, strerror(errno));
    supply->remedy = refused ? pool_printf(pool, "use --pin, or: sudo chmod a+r %s", path)
                             : "name another source under 'meters' (docs/meters.md)";
    return false;
}

bool supply_add(struct energy_supply *supply, struct channel channel)
{
    if (supply->count < MAX_CHANNELS) {
        supply->channels[supply->count++] = channel;
        return true;
    }
    sensor_close(&channel.files[0]);
    sensor_close(&channel.files[1]);
    supply->reason = "the machine has more sensors than the limit of 64";
    supply->remedy = "choose among them with 'power-sensors'";
    return false;
}
