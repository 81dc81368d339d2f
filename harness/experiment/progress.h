/* What is happening, on standard error: one line that a terminal redraws, and a log gets rarely. */
#ifndef HARNESS_EXPERIMENT_PROGRESS_H
#define HARNESS_EXPERIMENT_PROGRESS_H

#include <stdbool.h>

/* Whether it is time for another line, so that a caller may save the work of composing it. */
bool progress_due(void);

/* Dropped unless due. */
void progress_show(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* A line that stays. The next progress line is due at once. */
void progress_say(const char *format, ...) __attribute__((format(printf, 1, 2)));

void progress_clear(void);

#endif
