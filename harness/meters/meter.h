/*
 * A meter is one file that fills one `struct meter`, and one line of the list in meters.c.
 * Every hook but `stop` may be NULL. The hooks run in the launcher, not in the harness.
 */
#ifndef HARNESS_METERS_METER_H
#define HARNESS_METERS_METER_H

#include <stddef.h>
#include <stdint.h>

enum {
    MAX_READINGS = 64
};

/* What one run measured. It is copied between processes, so it holds no pointer. */
struct readings {
    size_t count;
    struct {
        char key[56]; /* of a metric of the run: "wall_ns" */
        double value;
    } items[MAX_READINGS];
};

/* What the launcher saw of a program and all its descendants. */
struct observation {
    int64_t started_ns, ended_ns;
    int64_t cpu_ns;
    int64_t peak_memory_bytes; /* of the largest single process */
};

struct meter {
    const char *name;
    void (*start)(void); /* before the clock starts */
    /* In the child, just before exec. It shares the launcher's memory, and may only make system
     * calls. */
    void (*enter_child)(void);
    /* After the clock has stopped. A value that could not be measured is left out. */
    void (*stop)(const struct observation *observation, struct readings *readings);
};

extern const struct meter memory_meter, time_meter;

void readings_add(struct readings *readings, const char *key, double value);

/* Each calls that hook of every meter. */
void meters_start(void);
void meters_enter_child(void);
void meters_stop(const struct observation *observation, struct readings *readings);

#endif
