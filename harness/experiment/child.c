#include "harness/experiment/child.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/base/duration.h"

#define KILL_PATIENCE_NS (10 * NS_PER_SECOND) /* for a process that we may not, or cannot, kill */

enum {
    SIZE_CHECK_MS = 500,
    CHILD_STACK_BYTES = 1 << 20, /* execvpe copies a script's arguments onto it */
};

struct start {
    const struct job *job;
    int streams[3];
    int error_fd;
};

bool child_watch_open(struct child_watch *watch, int cancel_fd)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGCHLD);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGHUP);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    signal(SIGCHLD, SIG_DFL);
    signal(SIGPIPE, SIG_DFL);
    /* A crash must leave no file in the app's folder. */
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    /* qemu-user refuses this; a program's process group is then all that can be ended. */
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    watch->cancel_fd = cancel_fd;
    watch->signal_fd = signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
    return watch->signal_fd >= 0 && pipe2(watch->exec_error_pipe, O_CLOEXEC | O_NONBLOCK) == 0;
}

/* Shares the launcher's memory until exec, as after vfork. */
__attribute__((no_sanitize_address)) static int become_program(void *argument)
{
    const struct start *start = argument;
    const struct job *job = start->job;
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    setpgid(0, 0);
    for (int fd = 0; fd < 3; fd++)
        dup2(start->streams[fd], fd);
    if (chdir(job->folder) == 0)
        execvpe(job->program, (char *const *)job->arguments, (char *const *)job->environment);
    int cause = errno;
    return write(start->error_fd, &cause, sizeof cause) < 0 ? 126 : 127;
}

static pid_t parent_of(pid_t pid)
{
    char text[256];
    snprintf(text, sizeof text, "/proc/%d/stat", pid);
    int fd = open(text, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return 0;
    ssize_t length = read(fd, text, sizeof text - 1);
    close(fd);
    text[length > 0 ? length : 0] = '\0';
    const char *after_name = strrchr(text, ')'); /* "PID (NAME) STATE PARENT ..." */
    return after_name && strlen(after_name) > 4 ? (pid_t)strtol(after_name + 4, NULL, 10) : 0;
}

/* This reads the real /proc whatever MEMOBENCH_SYSROOT says, for these are real processes. A child
 * keeps its id until we reap it, so the signal cannot reach a stranger. */
static void kill_children(void)
{
    DIR *processes = opendir("/proc");
    if (!processes)
        return;
    pid_t self = getpid();
    for (struct dirent *entry; (entry = readdir(processes));) {
        pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);
        if (pid > 0 && parent_of(pid) == self)
            kill(pid, SIGKILL);
    }
    closedir(processes);
}

static bool has_living_children(void)
{
    pid_t pid;
    while ((pid = waitpid(-1, NULL, WNOHANG)) > 0)
        continue;
    return pid == 0;
}

/* Each killed child's own children fall to us, whatever their session, and go in the next pass. */
static void end_descendants(void)
{
    int64_t deadline_ns = monotonic_ns() + KILL_PATIENCE_NS;
    while (has_living_children() && monotonic_ns() < deadline_ns) {
        kill_children();
        poll(NULL, 0, 1);
    }
}

static void add_usage(struct observation *observation, const struct rusage *usage)
{
    observation->cpu_ns += (usage->ru_utime.tv_sec + usage->ru_stime.tv_sec) * NS_PER_SECOND +
                           (usage->ru_utime.tv_usec + usage->ru_stime.tv_usec) * INT64_C(1000);
    int64_t peak_bytes = usage->ru_maxrss * INT64_C(1024);
    if (peak_bytes > observation->peak_memory_bytes)
        observation->peak_memory_bytes = peak_bytes;
}

/* Reaps what has ended, orphans too. True once that includes the program. */
static bool reap(pid_t program, struct observation *observation, struct outcome *outcome)
{
    int status;
    struct rusage usage;
    for (pid_t pid; (pid = wait4(-1, &status, WNOHANG, &usage)) > 0;) {
        observation->ended_ns = monotonic_ns();
        add_usage(observation, &usage);
        if (pid == program) {
            outcome->ending = WIFEXITED(status) ? ENDED_BY_EXIT : ENDED_BY_SIGNAL;
            outcome->code = WIFEXITED(status) ? WEXITSTATUS(status) : WTERMSIG(status);
            return true;
        }
    }
    return false;
}

static bool is_cancelled(const struct child_watch *watch, int wait_ms)
{
    struct pollfd events[] = {{watch->cancel_fd, POLLIN, 0}, {watch->signal_fd, POLLIN, 0}};
    poll(events, 2, wait_ms);
    struct signalfd_siginfo caught;
    return events[0].revents ||
           (read(watch->signal_fd, &caught, sizeof caught) > 0 && caught.ssi_signo != SIGCHLD);
}

static bool is_flooded(int fd)
{
    struct stat status;
    return fstat(fd, &status) == 0 && status.st_size > MAX_STDOUT_BYTES;
}

static void await(const struct child_watch *watch, const struct start *start, pid_t program,
                  struct observation *observation, struct outcome *outcome)
{
    int64_t deadline_ns = observation->started_ns + start->job->timeout_ns;
    while (!reap(program, observation, outcome)) {
        int64_t left_ms = (deadline_ns - monotonic_ns() + 999999) / 1000000;
        if (left_ms <= 0)
            outcome->ending = ENDED_TIMEOUT;
        else if (is_flooded(start->streams[1]) || is_flooded(start->streams[2]))
            outcome->ending = ENDED_FLOODING;
        else if (is_cancelled(watch, left_ms < SIZE_CHECK_MS ? (int)left_ms : SIZE_CHECK_MS))
            outcome->ending = ENDED_CANCELLED;
        else
            continue;
        kill(-program, SIGKILL);
        return;
    }
    outcome->left_processes = has_living_children();
}

static void run_on_streams(const struct child_watch *watch, struct start *start,
                           struct outcome *outcome)
{
    static char stack[CHILD_STACK_BYTES] __attribute__((aligned(16)));
    outcome->observation.started_ns = monotonic_ns();
    pid_t pid =
        clone(become_program, stack + sizeof stack, CLONE_VM | CLONE_VFORK | SIGCHLD, start);
    if (pid < 0) {
        outcome->ending = ENDED_UNSTARTED;
        outcome->code = errno;
    } else {
        await(watch, start, pid, &outcome->observation, outcome);
    }
    if (outcome->ending != ENDED_BY_EXIT || outcome->left_processes)
        end_descendants();
    if (read(watch->exec_error_pipe[0], &outcome->code, sizeof outcome->code) > 0)
        outcome->ending = ENDED_UNSTARTED;
}

void child_run(const struct child_watch *watch, const struct job *job, struct outcome *outcome)
{
    memset(outcome, 0, sizeof *outcome);
    struct start start = {.job = job, .error_fd = watch->exec_error_pipe[1]};
    int opened = 0;
    for (; opened < 3; opened++) {
        /* Appending lets both outputs share a file. A pipe without a writer must not block us. */
        int flags = opened == 0 ? O_RDONLY | O_NONBLOCK : O_WRONLY | O_CREAT | O_TRUNC | O_APPEND;
        start.streams[opened] = open(job->stream_paths[opened], flags | O_CLOEXEC, 0666);
        if (start.streams[opened] < 0)
            break;
    }
    if (opened == 3) {
        fcntl(start.streams[0], F_SETFL, 0);
        run_on_streams(watch, &start, outcome);
    } else {
        outcome->ending = ENDED_NO_STREAM;
        outcome->code = errno;
        outcome->stream = opened;
    }
    while (opened > 0)
        close(start.streams[--opened]);
}
