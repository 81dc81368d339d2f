#include "harness/machine/sysroot.h"

#include <stdlib.h>
#include <string.h>

#include "harness/base/files.h"

enum {
    MAX_FILE_BYTES = 4 << 20 /* /proc/cpuinfo of a thousand CPUs */
};

static const char *root(void)
{
    const char *folder = getenv("MEMOBENCH_SYSROOT");
    return folder ? folder : "";
}

const char *sysroot_read(struct pool *pool, const char *path)
{
    size_t size;
    char *text = file_read(pool, pool_printf(pool, "%s%s", root(), path), MAX_FILE_BYTES, &size);
    if (text && size > 0 && text[size - 1] == '\n')
        text[size - 1] = '\0';
    return text;
}

bool sysroot_exists(struct pool *pool, const char *path)
{
    return path_exists(pool_printf(pool, "%s%s", root(), path));
}

struct words sysroot_glob(struct pool *pool, const char *pattern)
{
    struct words paths = path_glob(pool, root(), pattern + 1);
    for (size_t i = 0; i < paths.count; i++)
        paths.items[i] += strlen(root());
    return paths;
}

const char *sysroot_path(struct pool *pool, const char *path)
{
    return pool_printf(pool, "%s%s", root(), path);
}

bool sysroot_is_copy(void)
{
    return *root() != '\0';
}

long long sysroot_number(struct pool *pool, const char *path, long long otherwise)
{
    const char *text = sysroot_read(pool, path);
    if (!text)
        return otherwise;
    char *end;
    long long number = strtoll(text, &end, 10);
    return end == text ? otherwise : number;
}
