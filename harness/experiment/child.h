/* One program, from its start until nothing is left of it. Only the launcher calls this. */
#ifndef HARNESS_EXPERIMENT_CHILD_H
#define HARNESS_EXPERIMENT_CHILD_H

#include <stdbool.h>

#include "harness/meters/meter.h"

#define MAX_STDOUT_BYTES (INT64_C(4) << 30)

struct job {
    const char *program; /* a path */
    const char *const *arguments, *const *environment;
    const char *folder;
    const char *stream_paths[3]; /* standard input, output and error */
    int64_t timeout_ns;
};

enum ending {
    ENDED_BY_EXIT,   /* `code` is the exit status */
    ENDED_BY_SIGNAL, /* `code` is the signal */
    ENDED_UNSTARTED, /* `code` is an errno */
    ENDED_NO_STREAM, /* `code` is an errno, and `stream` the one that could not be opened */
    ENDED_TIMEOUT,
    ENDED_FLOODING, /* it printed more than MAX_STDOUT_BYTES */
    ENDED_CANCELLED,
};

struct outcome {
    enum ending ending;
    int code, stream;
    bool left_processes; /* some outlived the program, and were killed */
    struct observation observation;
};

struct child_watch {
    int cancel_fd; /* a job is cancelled when this can be read */
    int signal_fd;
    int exec_error_pipe[2];
};

/* Makes this process the one that orphans fall to, and takes over its signals. */
bool child_watch_open(struct child_watch *watch, int cancel_fd);

void child_run(const struct child_watch *watch, const struct job *job, struct outcome *outcome);

#endif
