#include "harness/experiment/launcher.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/base/alloc.h"
#include "harness/machine/pinning.h"

/* A job on the wire is this, then its strings: program, folder, the three streams, arguments and
 * environment. */
struct request {
    int64_t timeout_ns;
    size_t argument_count, environment_count, string_bytes;
};

enum {
    FIXED_STRINGS = 5,
    SIGNAL_COUNT = 3,
};

static const int cancelling_signals[SIGNAL_COUNT] = {SIGINT, SIGTERM, SIGHUP};
static struct sigaction earlier_actions[SIGNAL_COUNT];
static volatile sig_atomic_t caught_signal, channel = -1;
static bool cancelled;
static pid_t process;

static bool send_all(int fd, const void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t step = send(fd, (const char *)bytes + done, size - done, MSG_NOSIGNAL);
        if (step < 0 && errno != EINTR)
            return false;
        done += step > 0 ? (size_t)step : 0;
    }
    return true;
}

static bool receive_all(int fd, void *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t step = read(fd, (char *)bytes + done, size - done);
        if (step == 0 || (step < 0 && errno != EINTR))
            return false;
        done += step > 0 ? (size_t)step : 0;
    }
    return true;
}

static void take_strings(const char **text, const char **strings, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        strings[i] = *text;
        *text += strlen(*text) + 1;
    }
}

static bool serve_request(const struct child_watch *watch, int fd, const struct request *request)
{
    char *text = alloc_zeroed(request->string_bytes, 1);
    const char **arguments = alloc_zeroed(request->argument_count + 1, sizeof *arguments);
    const char **environment = alloc_zeroed(request->environment_count + 1, sizeof *environment);
    bool ok = receive_all(fd, text, request->string_bytes);
    if (ok) {
        struct job job = {
            .arguments = arguments, .environment = environment, .timeout_ns = request->timeout_ns};
        const char *next = text;
        take_strings(&next, &job.program, 1);
        take_strings(&next, &job.folder, 1);
        take_strings(&next, job.stream_paths, 3);
        take_strings(&next, arguments, request->argument_count);
        take_strings(&next, environment, request->environment_count);
        struct outcome outcome;
        child_run(watch, &job, &outcome);
        ok = send_all(fd, &outcome, sizeof outcome);
    }
    free(environment);
    free(arguments);
    free(text);
    return ok;
}

static _Noreturn void serve(int fd)
{
    setpgid(0, 0); /* out of the reach of Ctrl-C, and of a kill of the harness's group */
    struct child_watch watch;
    if (!child_watch_open(&watch, fd))
        _exit(1);
    struct request request;
    while (receive_all(fd, &request, sizeof request) && serve_request(&watch, fd, &request))
        continue;
    _exit(0);
}

static void cancel(int signal_number)
{
    int saved_errno = errno;
    caught_signal = signal_number;
    shutdown(channel, SHUT_WR);
    errno = saved_errno;
}

/* A closed standard stream's number would go to a file of ours, which a child would then lose. */
static void fill_standard_streams(void)
{
    int fd;
    while ((fd = open("/dev/null", O_RDWR)) >= 0 && fd <= STDERR_FILENO)
        continue;
    if (fd >= 0)
        close(fd);
}

bool launcher_start(struct error *error)
{
    fill_standard_streams();
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return fail(error, "cannot start the launcher: %s", strerror(errno));
    process = fork();
    if (process == 0) {
        close(ends[0]);
        serve(ends[1]);
    }
    int cause = errno;
    close(ends[1]);
    if (process < 0) {
        close(ends[0]);
        return fail(error, "cannot start the launcher: %s", strerror(cause));
    }
    channel = ends[0];
    caught_signal = 0;
    cancelled = false;
    struct sigaction action = {.sa_handler = cancel, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < SIGNAL_COUNT; i++) {
        sigaction(cancelling_signals[i], NULL, &earlier_actions[i]);
        bool under_nohup =
            cancelling_signals[i] == SIGHUP && earlier_actions[i].sa_handler == SIG_IGN;
        if (!under_nohup)
            sigaction(cancelling_signals[i], &action, NULL);
    }
    return true;
}

/* Adds their size, NULs included, to *bytes, and returns their number. */
static size_t measure_strings(const char *const *strings, size_t *bytes)
{
    size_t count = 0;
    for (; strings[count]; count++)
        *bytes += strlen(strings[count]) + 1;
    return count;
}

static char *put_strings(char *end, const char *const *strings)
{
    for (; *strings; strings++)
        end = stpcpy(end, *strings) + 1;
    return end;
}

static bool receive_outcome(struct outcome *outcome, int tick_ms)
{
    while (tick_ms > 0 && poll(&(struct pollfd){channel, POLLIN, 0}, 1, tick_ms) == 0)
        meters_tick();
    return receive_all(channel, outcome, sizeof *outcome);
}

/* The meters run if there are `readings` to fill. */
static void exchange(const struct job *job, struct outcome *outcome, struct readings *readings)
{
    const char *fixed[FIXED_STRINGS + 1] = {job->program, job->folder, job->stream_paths[0],
                                            job->stream_paths[1], job->stream_paths[2]};
    struct request request = {.timeout_ns = job->timeout_ns};
    measure_strings(fixed, &request.string_bytes);
    request.argument_count = measure_strings(job->arguments, &request.string_bytes);
    request.environment_count = measure_strings(job->environment, &request.string_bytes);

    size_t size = sizeof request + request.string_bytes;
    char *message = alloc_zeroed(size, 1);
    char *end = mempcpy(message, &request, sizeof request);
    put_strings(put_strings(put_strings(end, fixed), job->arguments), job->environment);
    int tick_ms = readings ? meters_start() : 0;
    if (launcher_cancelled() || !send_all(channel, message, size) ||
        !receive_outcome(outcome, tick_ms) || caught_signal)
        *outcome = (struct outcome){.ending = ENDED_CANCELLED};
    if (readings)
        meters_stop(&outcome->observation, readings);
    cancelled = outcome->ending == ENDED_CANCELLED;
    free(message);
}

void launcher_run(const struct job *job, struct outcome *outcome)
{
    pinning_confine(process, false);
    exchange(job, outcome, NULL);
}

void launcher_measure(const struct job *job, struct outcome *outcome, struct readings *readings)
{
    pinning_confine(process, true);
    exchange(job, outcome, readings);
}

pid_t launcher_pid(void)
{
    return process;
}

bool launcher_cancelled(void)
{
    return cancelled || caught_signal;
}

int launcher_signal(void)
{
    return caught_signal;
}

void launcher_stop(void)
{
    if (channel < 0)
        return;
    for (size_t i = 0; i < SIGNAL_COUNT; i++)
        sigaction(cancelling_signals[i], &earlier_actions[i], NULL);
    close(channel);
    channel = -1;
    waitpid(process, NULL, 0);
}
