/* A subcommand is one file that fills one `struct command`, and one line of the list in main.c. */
#ifndef HARNESS_CLI_COMMAND_H
#define HARNESS_CLI_COMMAND_H

#include "harness/base/exit_status.h"

struct command {
    const char *name;
    const char *summary; /* one line for the list of commands; NULL keeps it off the list */
    const char *help;    /* usage, options and an example; main prints it for --help */
    int (*run)(int argc, char **argv); /* argv[0] is the name; returns the exit status */
};

extern const struct command calibrate_command;
extern const struct command compare_command;
extern const struct command gate_command;
extern const struct command doctor_command;
extern const struct command pin_helper_command;
extern const struct command prebuild_command;
extern const struct command replay_command;
extern const struct command report_command;
extern const struct command reproduce_command;
extern const struct command restore_command;
extern const struct command run_command;
extern const struct command trace_command;
extern const struct command try_command;
extern const struct command wrap_command;

#endif
