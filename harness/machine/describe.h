/* The machine, in words for a report. */
#ifndef HARNESS_MACHINE_DESCRIBE_H
#define HARNESS_MACHINE_DESCRIBE_H

#include <jansson.h>

/* Adds its keys to the object. What the machine does not tell is left out. */
void machine_describe(json_t *machine);

#endif
