/* Subcommands that are programs of their own, since they need more than libyaml and jansson. */
#ifndef HARNESS_CLI_HAND_OVER_H
#define HARNESS_CLI_HAND_OVER_H

/* Becomes `program`, a path as layout_path takes it. If it cannot, it returns the exit status;
 * `remedy` then says how to get a program that was not built. */
int hand_over(char **argv, const char *program, const char *remedy);

#endif
