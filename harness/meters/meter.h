/*
 * A meter is one file that fills one `struct meter`, and one line of the list in meters.c.
 * Meters live in the harness, around the launcher's run of a job; a process has one set of them.
 */
#ifndef HARNESS_METERS_METER_H
#define HARNESS_METERS_METER_H

#include <sched.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#include "harness/meters/choice.h"
#include "harness/results/run.h"

#define METRIC_KEY_CYCLES "cycles"
#define METRIC_KEY_CACHE_MISSES "cache_misses"
#define FLAG_MULTIPLEXED "multiplexed"
#define FLAG_TOO_SHORT "too-short-for-energy"

enum {
    MAX_READINGS = 96,
    MAX_READING_FLAGS = 16,
};

/* What one run measured. Its strings outlive it. */
struct readings {
    size_t count, flag_count;
    struct {
        const char *key; /* of a metric of the run: "wall_ns" */
        double value;
    } items[MAX_READINGS];
    const char *flags[MAX_READING_FLAGS];
};

void readings_add(struct readings *readings, const char *key, double value);
void readings_flag(struct readings *readings, const char *flag);
double readings_find(const struct readings *readings, const char *key); /* NAN if it is absent */

/* What the launcher saw of a program and all its descendants. */
struct observation {
    int64_t started_ns, ended_ns;
    int64_t cpu_ns;
    int64_t peak_memory_bytes; /* of the largest single process */
};

struct meter_finding {
    const char *subject; /* "energy" */
    bool available;
    const char *detail; /* the source, or the reason why there is none */
    const char *remedy; /* may be NULL */
};

struct meter_findings {
    struct meter_finding *items;
    size_t count;
};

/* What a probe is given, and what it answers. */
struct meter_setup {
    struct pool *pool; /* outlives the meters */
    const struct meter_choice *choice;
    pid_t parent;   /* the programs to measure are this process's future children */
    cpu_set_t cpus; /* and run on these */

    struct run *run; /* takes the metrics */
    struct meter_findings findings;
    int tick_ms; /* how often `tick` must be called during a run; zero: never */
};

void meter_found(struct meter_setup *setup, const char *subject, const char *source);
void meter_missing(struct meter_setup *setup, const char *subject, const char *reason,
                   const char *remedy);

/* Every hook but `stop` may be NULL. */
struct meter {
    const char *name;
    bool (*probe)(struct meter_setup *setup); /* false: no other hook is called */
    void (*start)(void);
    void (*tick)(void);
    /* A value that could not be measured is left out. */
    void (*stop)(const struct observation *observation, struct readings *readings);
    void (*close)(void);
};

extern const struct meter energy_meter, memory_meter, perf_meter, time_meter;

/* Until they are opened, only time and memory are measured. */
void meters_open(struct meter_setup *setup);
int meters_start(void); /* returns tick_ms */
void meters_tick(void);
void meters_stop(const struct observation *observation, struct readings *readings);
void meters_close(void);

/* Whether counters include the time that a program spends in the kernel. */
bool meters_count_kernel(void);

/* What this machine can measure. No meter may be open. */
struct meter_findings meters_survey(struct pool *pool);

#endif
