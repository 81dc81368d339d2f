#include "impls/preload/tests/process.h"

#include <dirent.h>
#include <err.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "impls/preload/tests/script.h"

enum {
    MAX_WORKERS = 64,
    STACK_BYTES = 256 * 1024
};

static pthread_t workers[MAX_WORKERS];
static unsigned worker_count;
static pthread_barrier_t barrier;
static const char *worker_step; /* NULL ends the workers */

static void *work(void *unused)
{
    for (;;) {
        pthread_barrier_wait(&barrier);
        if (!worker_step)
            return unused;
        script_step(worker_step);
        pthread_barrier_wait(&barrier);
    }
}

void start_workers(const char *count)
{
    worker_count = (unsigned)strtoul(count, NULL, 10);
    if (worker_count > MAX_WORKERS)
        errx(2, "more than %d workers", MAX_WORKERS);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    pthread_barrier_init(&barrier, NULL, worker_count + 1);
    for (unsigned i = 0; i < worker_count; i++)
        if (pthread_create(&workers[i], &attributes, work, NULL) != 0)
            errx(2, "cannot start a thread");
    pthread_attr_destroy(&attributes);
}

void begin_in_workers(const char *step)
{
    worker_step = step;
    pthread_barrier_wait(&barrier);
}

void wait_for_workers(const char *unused)
{
    (void)unused;
    pthread_barrier_wait(&barrier);
}

void run_in_workers(const char *step)
{
    begin_in_workers(step);
    wait_for_workers("");
}

void join_workers(const char *unused)
{
    (void)unused;
    begin_in_workers(NULL);
    for (unsigned i = 0; i < worker_count; i++)
        pthread_join(workers[i], NULL);
    pthread_barrier_destroy(&barrier);
}

void run_in_child(const char *steps)
{
    fflush(stdout);
    pid_t child = fork();
    if (child == 0) {
        /* A child that inherited a held lock must not outlive the test. */
        alarm(120);
        char copy[1024];
        snprintf(copy, sizeof copy, "%s", steps);
        for (char *rest = copy; rest;)
            script_step(strsep(&rest, ";"));
        exit(0);
    }
    int status = -1;
    if (child < 0 || waitpid(child, &status, 0) != child || status != 0)
        errx(1, "the child ended with status %#x", (unsigned)status);
}

static pthread_key_t exit_key;
static __thread int destructor_rounds;

/* Asks for every round of destructors, so that some come after any other library's. */
static void thread_exiting(void *step)
{
    script_step(step);
    if (++destructor_rounds < PTHREAD_DESTRUCTOR_ITERATIONS)
        pthread_setspecific(exit_key, step);
}

static void create_exit_key(void)
{
    pthread_key_create(&exit_key, thread_exiting);
}

void run_at_thread_exit(const char *step)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, create_exit_key);
    pthread_setspecific(exit_key, step);
}

static void process_exiting(int status, void *step)
{
    (void)status;
    script_step(step);
}

void run_at_exit(const char *step)
{
    on_exit(process_exiting, (void *)step);
}

static unsigned long long proc_field(const char *path, const char *name, int base)
{
    FILE *file = fopen(path, "r");
    if (!file)
        err(2, "%s", path);
    char line[256];
    while (fgets(line, sizeof line, file))
        if (strncmp(line, name, strlen(name)) == 0) {
            fclose(file);
            return strtoull(line + strlen(name), NULL, base);
        }
    errx(2, "%s has no %s", path, name);
}

static int count_open_files(void)
{
    DIR *folder = opendir("/proc/self/fd");
    if (!folder)
        err(2, "/proc/self/fd");
    int count = 0;
    while (readdir(folder))
        count++;
    closedir(folder);
    return count;
}

void print_footprint(const char *unused)
{
    (void)unused;
    const char *status = "/proc/self/status";
    printf("mapped_bytes %llu\n", 1024 * proc_field(status, "VmSize:", 10));
    printf("peak_mapped_bytes %llu\n", 1024 * proc_field(status, "VmPeak:", 10));
    /* The resident sizes in `status` are approximate; this one walks the page tables. */
    printf("touched_bytes %llu\n", 1024 * proc_field("/proc/self/smaps_rollup", "Anonymous:", 10));
    printf("threads %llu\n", proc_field(status, "Threads:", 10));
    printf("caught_signals %llu\n", proc_field(status, "SigCgt:", 16));
    printf("open_files %d\n", count_open_files());
}

void forbid_more_memory(const char *unused)
{
    (void)unused;
    struct rlimit limit;
    getrlimit(RLIMIT_AS, &limit);
    limit.rlim_cur = 1024 * proc_field("/proc/self/status", "VmSize:", 10);
    if (setrlimit(RLIMIT_AS, &limit) != 0)
        err(2, "setrlimit");
}
