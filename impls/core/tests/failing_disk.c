/* Preloaded: the write of a table's entries finds the disk full, or under KILLED ends the process.
 */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

ssize_t write(int file, const void *bytes, size_t count) // NOLINT(*-parameter-name)
{
    if (count < 1000)
        return syscall(SYS_write, file, bytes, count);
    syscall(SYS_write, file, bytes, count / 2);
    if (getenv("KILLED"))
        raise(SIGKILL);
    errno = ENOSPC;
    return -1;
}
