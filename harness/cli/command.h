/* A subcommand is one file that fills one `struct command`, and one line of the list in main.c. */
#ifndef HARNESS_CLI_COMMAND_H
#define HARNESS_CLI_COMMAND_H

enum exit_status {
    STATUS_OK = 0,
    STATUS_FAULT_FOUND = 1, /* the command did its work, and a variant was wrong or failed */
    STATUS_CANNOT_RUN = 2,  /* bad usage, bad input, or a file that cannot be read or written */
};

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
extern const struct command replay_command;
extern const struct command report_command;
extern const struct command reproduce_command;
extern const struct command restore_command;
extern const struct command run_command;
extern const struct command trace_command;
extern const struct command try_command;
extern const struct command wrap_command;

#endif
