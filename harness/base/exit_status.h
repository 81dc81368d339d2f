/* How the memobench command ends. */
#ifndef HARNESS_BASE_EXIT_STATUS_H
#define HARNESS_BASE_EXIT_STATUS_H

enum exit_status {
    STATUS_OK = 0,
    STATUS_FAULT_FOUND = 1,   /* the command did its work, and a variant was wrong or failed */
    STATUS_CANNOT_RUN = 2,    /* bad usage, bad input, or a file that cannot be read or written */
    STATUS_SIGNAL_BASE = 128, /* plus the number of the signal that ended it, as in a shell */
};

#endif
