/*
 * What the machine was like before it was pinned. The journal lies in /run, so a reboot clears it
 * along with the settings. Only the holder of the lock may write or replay it.
 */
#ifndef HARNESS_MACHINE_JOURNAL_H
#define HARNESS_MACHINE_JOURNAL_H

#include "harness/machine/settings.h"

#define JOURNAL_FOLDER "/run/memobench"
#define JOURNAL_FILE JOURNAL_FOLDER "/journal.json"

enum journal_state {
    JOURNAL_NONE,
    JOURNAL_IN_USE,    /* a living run holds the lock */
    JOURNAL_ABANDONED, /* by a run that was killed */
};

/* Needs no rights. */
enum journal_state journal_state(void);

/* A descriptor that holds the lock until it is closed, or -1. */
int journal_lock(struct error *error);

bool journal_save(const struct settings *earlier, struct error *error);

/* Puts back what the journal holds, if there is one. It is kept until all of that has succeeded. */
bool journal_replay(announcer *announce, struct error *error);

#endif
