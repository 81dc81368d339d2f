#include "harness/machine/privileged.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/machine/helper.h"
#include "harness/machine/helper_message.h"
#include "harness/machine/sysroot.h"

static int channel = -1;

/* The reply takes the request's place, and the descriptor that came with it that of *fd. */
static bool ask(struct helper_message *message, int *fd)
{
    bool alive = helper_message_send(channel, message, *fd);
    *fd = -1;
    while (alive && (alive = helper_message_receive(channel, message, fd)) &&
           message->kind == REPLY_LINE)
        fprintf(stderr, "%s\n", message->text);
    if (!alive)
        *message = (struct helper_message){
            .kind = REPLY_FAILED,
            .number = EPIPE,
            .text = "the helper ended early, so the clocks may not have stayed pinned; run "
                    "'memobench restore'"};
    return message->kind == REPLY_DONE;
}

static int ask_to_open(struct helper_message *message, int fd)
{
    if (!ask(message, &fd))
        errno = (int)message->number;
    return fd;
}

static bool helper_could_do_better(int fd)
{
    return fd < 0 && channel >= 0 && (errno == EACCES || errno == EPERM);
}

int privileged_open(const char *path)
{
    struct pool pool = {0};
    int fd = open(sysroot_path(&pool, path), O_RDONLY | O_CLOEXEC);
    int cause = errno;
    pool_free(&pool);
    errno = cause;
    if (!helper_could_do_better(fd))
        return fd;
    struct helper_message message = {.kind = ASK_OPEN};
    snprintf(message.text, sizeof message.text, "%s", path);
    return ask_to_open(&message, -1);
}

int privileged_perf_open(const struct perf_event_attr *attributes, pid_t pid, int cpu, int group_fd)
{
    struct perf_event_attr copy = *attributes; /* the kernel may write to its size */
    int fd = (int)syscall(SYS_perf_event_open, &copy, pid, cpu, group_fd, PERF_FLAG_FD_CLOEXEC);
    if (!helper_could_do_better(fd))
        return fd;
    struct helper_message message = {
        .kind = ASK_PERF_OPEN, .pid = pid ? pid : getpid(), .cpu = cpu, .attributes = *attributes};
    return ask_to_open(&message, group_fd);
}

static bool run_helper(struct pool *pool, const char *socket_name, struct error *error)
{
    const char *self = pool_keep(pool, realpath("/proc/self/exe", NULL));
    if (!self)
        return fail(error, "cannot find this program's own file: %s", strerror(errno));
    /* sudo clears the environment, so the copy is named by an argument. */
    const char *arguments[] = {"sudo", self, HELPER_COMMAND, socket_name, sysroot_path(pool, ""),
                               NULL};
    pid_t pid;
    int cause = posix_spawnp(&pid, "sudo", NULL, NULL, (char *const *)arguments, environ);
    if (cause == ENOENT && geteuid() == 0)
        cause = posix_spawn(&pid, self, NULL, NULL, (char *const *)arguments + 1, environ);
    if (cause)
        return fail(error, "--pin needs sudo, which cannot be started: %s", strerror(cause));
    int status = 0;
    TEMP_FAILURE_RETRY(waitpid(pid, &status, 0));
    return status == 0 ||
           fail(error, "sudo did not start the helper; leave out --pin to measure without it");
}

/* Anyone can connect to an abstract socket. The helper has done so by the time that sudo ends. */
static bool accept_helper(int listener, struct error *error)
{
    for (int fd; (fd = accept4(listener, NULL, NULL, SOCK_CLOEXEC)) >= 0; close(fd)) {
        struct ucred peer;
        socklen_t size = sizeof peer;
        if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &size) == 0 &&
            (peer.uid == 0 || peer.uid == geteuid())) {
            channel = fd;
            return true;
        }
    }
    return fail(error, "sudo ended without starting the helper");
}

bool privileged_start(struct error *error)
{
    /* sudo closes the descriptors that it inherits. Bound without a name, a socket is given one. */
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    socklen_t size = sizeof address;
    struct pool pool = {0};
    int listener = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    bool ok = (listener >= 0 &&
               bind(listener, (struct sockaddr *)&address, sizeof address.sun_family) == 0 &&
               getsockname(listener, (struct sockaddr *)&address, &size) == 0 &&
               listen(listener, SOMAXCONN) == 0) ||
              fail(error, "cannot make a socket for the helper: %s", strerror(errno));
    ok = ok && run_helper(&pool, address.sun_path + 1, error) && accept_helper(listener, error);
    if (listener >= 0)
        close(listener);
    pool_free(&pool);
    return ok;
}

bool privileged_pin(const char *cpus, long long *frequency_khz, struct error *error)
{
    struct helper_message message = {.kind = ASK_PIN, .number = *frequency_khz};
    snprintf(message.text, sizeof message.text, "%s", cpus);
    int fd = -1;
    if (!ask(&message, &fd))
        return fail(error, "%s", message.text);
    *frequency_khz = message.number;
    return true;
}

bool privileged_stop(struct error *error)
{
    if (channel < 0)
        return true;
    struct helper_message message = {.kind = ASK_STOP};
    int fd = -1;
    bool ok = ask(&message, &fd) || fail(error, "%s", message.text);
    if (channel >= 0)
        close(channel);
    channel = -1;
    return ok;
}
