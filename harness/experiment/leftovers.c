#include "harness/experiment/leftovers.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/base/files.h"

#define MARK_NAME "remove-when-unlocked"

bool leftovers_lock(const char *folder, int *fd)
{
    *fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (*fd < 0 || flock(*fd, LOCK_EX | LOCK_NB) == 0)
        return true;
    bool held = errno == EWOULDBLOCK;
    close(*fd);
    *fd = -1;
    return !held;
}

int leftovers_claim_scratch(const char *folder)
{
    struct pool pool = {0};
    struct error ignored; /* without its mark, the folder is merely never removed for us */
    int fd;
    if (leftovers_lock(folder, &fd) && fd >= 0)
        file_write(path_join(&pool, folder, MARK_NAME), "", 0600, &ignored);
    pool_free(&pool);
    return fd;
}

void leftovers_remove_beside(const char *scratch)
{
    struct pool pool = {0};
    const char *parent = path_folder(&pool, scratch);
    struct words folders =
        parent ? path_glob(&pool, parent, "memobench-??????") : (struct words){0};
    for (size_t i = 0; i < folders.count; i++) {
        const char *folder = folders.items[i];
        struct stat status;
        int fd;
        if (lstat(folder, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
            path_exists(path_join(&pool, folder, MARK_NAME)) && leftovers_lock(folder, &fd) &&
            fd >= 0) {
            folder_remove(folder);
            close(fd);
        }
    }
    pool_free(&pool);
}
