/* memobench restore: undoes the pinning of a run that was killed. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/cli/command.h"
#include "harness/cli/message.h"
#include "harness/machine/journal.h"
#include "harness/machine/sysroot.h"

static void say(const char *line)
{
    puts(line);
}

static bool restore(struct error *error)
{
    enum journal_state state = journal_state();
    if (state == JOURNAL_NONE) {
        puts("nothing to restore");
        return true;
    }
    if (state == JOURNAL_IN_USE)
        return fail(error, "a living run has this machine pinned, and restores it when it ends");
    if (geteuid() != 0 && !sysroot_is_copy()) {
        char *self = realpath("/proc/self/exe", NULL);
        if (self)
            execlp("sudo", "sudo", self, "restore", (char *)NULL);
        error_set(error, "this needs root, and sudo cannot be started: %s", strerror(errno));
        free(self);
        return false;
    }
    int lock = journal_lock(error);
    if (lock < 0)
        return false;
    bool ok = journal_replay(say, error);
    close(lock);
    return ok;
}

static int run(int argc, char **argv)
{
    struct error error;
    if (argc > 1)
        error_set(&error, "unexpected argument '%s'", argv[1]);
    else if (restore(&error))
        return STATUS_OK;
    return message_refuse(argv[0], &error);
}

const struct command restore_command = {
    .name = "restore",
    .summary = "undo the pinning of a run that was killed",
    .help = "usage: memobench restore\n\n"
            "Puts back the governor, turbo and frequency limits that a killed run with --pin\n"
            "left changed, from " JOURNAL_FILE ". It asks for sudo if there is\n"
            "anything to do.\n\n"
            "example: memobench restore\n",
    .run = run,
};
