#include "harness/machine/gauge.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "harness/base/alloc.h"
#include "harness/machine/sysroot.h"

void gauges_add(struct pool *pool, struct gauges *gauges, const char *path, long long mark)
{
    int fd = open(sysroot_path(pool, path), O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return;
    gauges->items = alloc_one_more(gauges->items, gauges->count, sizeof *gauges->items);
    gauges->items[gauges->count++] = (struct gauge){fd, mark};
}

long long gauge_read(const struct gauge *gauge, long long otherwise)
{
    char text[32];
    ssize_t length = pread(gauge->fd, text, sizeof text - 1, 0);
    if (length <= 0)
        return otherwise;
    text[length] = '\0';
    return strtoll(text, NULL, 10);
}

bool gauges_differ(struct gauges *gauges, bool follow)
{
    bool differ = false;
    for (size_t i = 0; i < gauges->count; i++) {
        struct gauge *gauge = &gauges->items[i];
        long long reading = gauge_read(gauge, gauge->mark);
        differ |= reading != gauge->mark;
        if (follow)
            gauge->mark = reading;
    }
    return differ;
}

void gauges_close(struct gauges *gauges)
{
    for (size_t i = 0; i < gauges->count; i++)
        close(gauges->items[i].fd);
    free(gauges->items);
    *gauges = (struct gauges){0};
}
