#include "harness/base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <glob.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/base/alloc.h"

const char *path_join(struct pool *pool, const char *folder, const char *path)
{
    return path[0] == '/' ? path : pool_printf(pool, "%s/%s", folder, path);
}

const char *path_folder(struct pool *pool, const char *path)
{
    const char *folder = dirname(pool_printf(pool, "%s", path));
    const char *absolute = pool_keep(pool, realpath(folder, NULL));
    return absolute ? absolute : folder;
}

bool path_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

bool path_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

struct words path_glob(struct pool *pool, const char *folder, const char *pattern)
{
    char *literal_folder = pool_zeroed(pool, 2 * strlen(folder) + 1, 1);
    for (char *end = literal_folder; *folder; *end++ = *folder++)
        if (strchr("*?[\\", *folder))
            *end++ = '\\';

    struct words paths = {0};
    glob_t found = {0};
    if (glob(path_join(pool, literal_folder, pattern), 0, NULL, &found) == 0)
        for (size_t i = 0; i < found.gl_pathc; i++)
            words_add(pool, &paths, pool_printf(pool, "%s", found.gl_pathv[i]));
    globfree(&found);
    return paths;
}

char *file_read(struct pool *pool, const char *path, size_t most_bytes, size_t *size)
{
    FILE *file = fopen(path, "re");
    if (!file)
        return NULL;
    /* In small steps, because /proc/sys refuses a large read. */
    char *text = NULL;
    size_t length = 0;
    for (int c; length < most_bytes && (c = getc_unlocked(file)) != EOF; length++) {
        text = alloc_one_more(text, length, 1);
        text[length] = (char)c;
    }
    int cause = ferror(file) ? errno : 0;
    fclose(file);
    text = pool_keep(pool, alloc_one_more(text, length, 1));
    if (size)
        *size = length;
    errno = cause;
    return cause ? NULL : text;
}

bool file_write(const char *path, const char *text, unsigned mode, struct error *error)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, mode);
    bool written = fd >= 0 && dprintf(fd, "%s", text) >= 0;
    if (fd >= 0 && close(fd) != 0)
        written = false;
    return written || fail(error, "cannot write %s: %s", path, strerror(errno));
}

bool folder_make(const char *path, struct error *error)
{
    if (!*path)
        return fail(error, "the output folder's name is empty");
    char *prefix = alloc_printf("%s/", path);
    int cause = 0;
    for (char *slash = strchr(prefix + 1, '/'); slash && !cause; slash = strchr(slash + 1, '/')) {
        struct stat status;
        *slash = '\0';
        if (mkdir(prefix, 0777) != 0) {
            cause = errno == EEXIST ? ENOTDIR : errno;
            if (stat(prefix, &status) == 0 && S_ISDIR(status.st_mode))
                cause = 0;
        }
        *slash = '/';
    }
    free(prefix);
    return !cause || fail(error, "cannot make the folder %s: %s", path, strerror(cause));
}

void folder_remove(const char *path)
{
    char *roots[] = {(char *)path, NULL};
    FTS *walk = fts_open(roots, FTS_PHYSICAL | FTS_NOCHDIR | FTS_XDEV, NULL);
    if (!walk)
        return;
    for (FTSENT *entry; (entry = fts_read(walk));) {
        if (entry->fts_info == FTS_D)
            chmod(entry->fts_accpath, 0700); /* a copied tree may be read-only */
        else
            remove(entry->fts_accpath);
    }
    fts_close(walk);
}
