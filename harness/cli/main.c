/* Finds the subcommand, and answers --help for all of them. */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "harness/base/nearest.h"
#include "harness/cli/command.h"
#include "version.h"

static const struct command *const commands[] = {
    &try_command,  &reproduce_command, &run_command,       &report_command,     &compare_command,
    &gate_command, &doctor_command,    &calibrate_command, &trace_command,      &replay_command,
    &wrap_command, &prebuild_command,  &restore_command,   &pin_helper_command, NULL,
};

static void print_usage(FILE *stream)
{
    fputs("Usage: memobench COMMAND [OPTION...]\n\n"
          "Measures whether memoization pays, on this program, on this machine.\n\n",
          stream);
    for (size_t i = 0; commands[i]; i++)
        if (commands[i]->summary)
            fprintf(stream, "  %-10s %s\n", commands[i]->name, commands[i]->summary);
    fputs("\n'memobench COMMAND --help' gives the options and an example, and\n"
          "'memobench --version' the release.\n",
          stream);
}

static bool is_help(const char *word)
{
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static int run(const struct command *command, int argc, char **argv)
{
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++) {
        if (is_help(argv[i])) {
            fputs(command->help, stdout);
            return STATUS_OK;
        }
    }
    return command->run(argc, argv);
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_usage(stderr);
        return STATUS_CANNOT_RUN;
    }
    if (is_help(argv[1]) || strcmp(argv[1], "help") == 0) {
        print_usage(stdout);
        return STATUS_OK;
    }
    if (strcmp(argv[1], "--version") == 0 || strcmp(argv[1], "version") == 0) {
        puts("memobench " MEMOBENCH_VERSION);
        return STATUS_OK;
    }
    struct nearest nearest = {.word = argv[1]};
    for (size_t i = 0; commands[i]; i++) {
        if (strcmp(argv[1], commands[i]->name) == 0)
            return run(commands[i], argc - 1, argv + 1);
        if (commands[i]->summary)
            nearest_offer(&nearest, commands[i]->name);
    }
    fprintf(stderr, "memobench: unknown command '%s'%s\n", argv[1], nearest_hint(&nearest));
    return STATUS_CANNOT_RUN;
}
