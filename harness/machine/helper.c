#include "harness/machine/helper.h"

#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <grp.h>
#include <poll.h>
#include <signal.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <unistd.h>

#include "harness/machine/clocks.h"
#include "harness/machine/helper_message.h"
#include "harness/machine/journal.h"
#include "harness/machine/sysroot.h"

static int channel = -1, lock = -1;
static struct ucred client;

static bool may_open(const char *path)
{
    static const char *const patterns[] = {
        "/sys/class/powercap/*/energy_uj",
        "/sys/class/powercap/*/*/energy_uj",
        "/sys/class/hwmon/hwmon*/energy[0-9]*_input",
        "/sys/class/hwmon/hwmon*/power[0-9]*_input",
        "/sys/class/hwmon/hwmon*/power[0-9]*_average",
        "/sys/class/hwmon/hwmon*/curr[0-9]*_input",
        "/sys/class/hwmon/hwmon*/in[0-9]*_input",
    };
    for (size_t i = 0; i < sizeof patterns / sizeof *patterns; i++)
        if (fnmatch(patterns[i], path, FNM_PATHNAME | FNM_PERIOD) == 0)
            return true;
    return false;
}

/* Tracepoints, probes, breakpoints and tracing units are PMUs too, and see more than counts. */
static bool is_core_pmu(struct pool *pool, unsigned type)
{
    if (type == PERF_TYPE_HARDWARE || type == PERF_TYPE_SOFTWARE || type == PERF_TYPE_HW_CACHE ||
        type == PERF_TYPE_RAW)
        return true;
    struct words lists = sysroot_glob(pool, "/sys/bus/event_source/devices/*/cpus");
    for (size_t i = 0; i < lists.count; i++) {
        int folder = (int)(strrchr(lists.items[i], '/') - lists.items[i]);
        if (sysroot_number(pool, pool_printf(pool, "%.*s/type", folder, lists.items[i]), -1) ==
            type)
            return true;
    }
    return false;
}

/* Takes what counting needs, and so leaves out all that samples, records or signals. */
static struct perf_event_attr counting_part(const struct perf_event_attr *asked)
{
    struct perf_event_attr kept;
    memset(&kept, 0, sizeof kept);
    kept.size = sizeof kept;
    kept.type = asked->type;
    kept.config = asked->config;
    kept.config1 = asked->config1;
    kept.config2 = asked->config2;
    kept.read_format = asked->read_format;
    kept.disabled = asked->disabled;
    kept.inherit = asked->inherit;
    kept.inherit_stat = asked->inherit_stat;
    kept.pinned = asked->pinned;
    kept.enable_on_exec = asked->enable_on_exec;
    kept.exclude_user = asked->exclude_user;
    kept.exclude_kernel = asked->exclude_kernel;
    kept.exclude_hv = asked->exclude_hv;
    kept.exclude_idle = asked->exclude_idle;
    kept.exclude_host = asked->exclude_host;
    kept.exclude_guest = asked->exclude_guest;
    return kept;
}

bool helper_may_count(const struct perf_event_attr *attributes, pid_t pid, uid_t user)
{
    struct pool pool = {0};
    struct stat process;
    bool ok = attributes->sample_period == 0;
    if (pid == -1)
        ok = ok && sysroot_number(&pool, "/sys/bus/event_source/devices/power/type", -1) ==
                       attributes->type;
    else
        ok = ok && is_core_pmu(&pool, attributes->type) &&
             stat(pool_printf(&pool, "/proc/%d", pid), &process) == 0 && process.st_uid == user;
    pool_free(&pool);
    return ok;
}

static void reply(enum message_kind kind, long long number, const char *text, int fd)
{
    struct helper_message message = {.kind = kind, .number = number};
    snprintf(message.text, sizeof message.text, "%s", text);
    helper_message_send(channel, &message, fd);
}

static void announce(const char *line)
{
    reply(REPLY_LINE, 0, line, -1);
}

/* For when nobody listens, and a full socket would block the restoring. */
static void keep_quiet(const char *line)
{
    (void)line;
}

static void serve_open(const struct helper_message *request, int group_fd)
{
    struct pool pool = {0};
    struct perf_event_attr attributes = counting_part(&request->attributes);
    int fd = -1, cause = EACCES;
    if (request->kind == ASK_OPEN && may_open(request->text)) {
        fd = open(sysroot_path(&pool, request->text), O_RDONLY | O_NOFOLLOW | O_CLOEXEC);
        cause = errno;
    } else if (request->kind == ASK_PERF_OPEN &&
               helper_may_count(&request->attributes, request->pid, client.uid)) {
        fd = (int)syscall(SYS_perf_event_open, &attributes, request->pid, request->cpu, group_fd,
                          PERF_FLAG_FD_CLOEXEC);
        cause = errno;
    }
    reply(fd < 0 ? REPLY_FAILED : REPLY_DONE, cause, "", fd);
    if (fd >= 0)
        close(fd);
    pool_free(&pool);
}

static void serve_pin(const struct helper_message *request)
{
    struct error error = {"the request to pin is not valid"};
    cpu_set_t cpus;
    long long khz = request->number;
    bool ok = lock < 0 && khz >= 0 && khz <= INT32_MAX && cpu_list_parse(request->text, &cpus);
    if (ok)
        lock = journal_lock(&error);
    ok = ok && lock >= 0 && journal_replay(announce, &error) &&
         clocks_pin(&cpus, &khz, announce, &error);
    reply(ok ? REPLY_DONE : REPLY_FAILED, khz, ok ? "" : error.message, -1);
}

static _Noreturn void serve(int signal_fd)
{
    struct pollfd events[] = {{channel, POLLIN, 0}, {signal_fd, POLLIN, 0}};
    struct helper_message request;
    bool asked_to_stop = false;
    int fd;
    while (!asked_to_stop && TEMP_FAILURE_RETRY(poll(events, 2, -1)) > 0 && !events[1].revents &&
           helper_message_receive(channel, &request, &fd)) {
        if (request.kind == ASK_STOP)
            asked_to_stop = true;
        else if (request.kind == ASK_PIN)
            serve_pin(&request);
        else
            serve_open(&request, fd);
        if (fd >= 0)
            close(fd);
    }
    struct error error;
    bool ok = lock < 0 || journal_replay(asked_to_stop ? announce : keep_quiet, &error);
    if (lock >= 0)
        close(lock);
    if (asked_to_stop)
        reply(ok ? REPLY_DONE : REPLY_FAILED, 0, ok ? "" : error.message, -1);
    _exit(!ok);
}

static bool connect_to_harness(const char *name, struct error *error)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path + 1, sizeof address.sun_path - 1, "%s", name);
    size_t length = offsetof(struct sockaddr_un, sun_path) + 1 + strlen(address.sun_path + 1);
    socklen_t size = sizeof client;
    channel = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
    if (channel < 0 || connect(channel, (struct sockaddr *)&address, (socklen_t)length) != 0 ||
        getsockopt(channel, SOL_SOCKET, SO_PEERCRED, &client, &size) != 0)
        return fail(error, "cannot reach the harness: %s", strerror(errno));
    const char *invoker = getenv("SUDO_UID");
    if (client.uid != getuid() && !(invoker && client.uid == strtoul(invoker, NULL, 10)))
        return fail(error, "the socket belongs to another user");
    /* A copy of /sys is the user's own, links and all, so root must not write there. */
    if (sysroot_is_copy() && client.uid != geteuid() &&
        (setgroups(0, NULL) != 0 || setgid(client.gid) != 0 || setuid(client.uid) != 0))
        return fail(error, "cannot give up root's rights: %s", strerror(errno));
    return true;
}

bool helper_start(const char *socket_name, struct error *error)
{
    sigset_t signals;
    sigfillset(&signals);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    if (!connect_to_harness(socket_name, error))
        return false;
    /* HUP stays out: the end of sudo's own terminal may send one. */
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    int signal_fd = signalfd(-1, &signals, SFD_CLOEXEC);
    int null = open("/dev/null", O_RDWR);
    pid_t pid = signal_fd < 0 || null < 0 ? -1 : fork();
    if (pid != 0)
        return pid > 0 || fail(error, "cannot start: %s", strerror(errno));
    /* In a session of its own it outlives whatever ends the harness, and sudo frees the terminal.
     */
    setsid();
    for (int stream = 0; stream <= STDERR_FILENO; stream++)
        dup2(null, stream);
    serve(signal_fd);
}
