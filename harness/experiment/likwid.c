#include "harness/experiment/likwid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/duration.h"
#include "harness/base/environment.h"
#include "harness/base/files.h"
#include "harness/base/shell.h"
#include "harness/experiment/launcher.h"

#define DEFAULT_GROUP "L2CACHE"
#define START_NS (60 * NS_PER_SECOND)

enum {
    MAX_CSV_BYTES = 1 << 20,
    MAX_LIKWID_EVENTS = 32,
};

static struct {
    const char *program, *group, *cpus;
    const char *script_path, *csv_path, *status_path;
    struct words keys;
} likwid;

/* likwid splits its command at spaces, and must not load a variant's library itself. So it starts
 * a script, which restores both. */
static bool write_script(struct pool *pool, const struct job *job, struct words *environment,
                         struct error *error)
{
    for (const char *const *entry = job->environment; *entry; entry++)
        words_add(pool, environment, *entry);
    const char *preload = environment_get(*environment, "LD_PRELOAD");
    struct words command = {0};
    if (preload)
        words_add(pool, &command, pool_printf(pool, "LD_PRELOAD=%s", shell_quote(pool, preload)));
    environment_set(pool, environment, "LD_PRELOAD", NULL);
    words_add(pool, &command, shell_quote(pool, job->program));
    for (const char *const *argument = job->arguments + 1; *argument; argument++)
        words_add(pool, &command, shell_quote(pool, *argument));
    return file_write(likwid.script_path,
                      pool_printf(pool, "#!/bin/sh\n%s\necho $? >%s\n",
                                  words_join(pool, command, " "), likwid.status_path),
                      0700, error);
}

/* "EVENT,COUNTER,value,value...": the sum over the CPUs, or NAN if one of them has no value. */
static double sum_row(struct words cells)
{
    double sum = cells.count > 2 ? 0 : NAN;
    for (size_t i = 2; i < cells.count; i++) {
        char *end;
        double value = strtod(cells.items[i], &end);
        sum += *end == '\0' && isfinite(value) && value >= 0 ? value : NAN;
    }
    return sum;
}

/* The table of raw counts runs from its heading to the next table. */
static void read_table(struct pool *pool, const char *text, struct readings *found)
{
    const char *heading = text ? strstr(text, "\nEvent,Counter,") : NULL;
    struct words lines = words_split(pool, heading ? heading : "", "\r\n");
    for (size_t i = 1; i < lines.count && found->count < MAX_LIKWID_EVENTS; i++) {
        struct words cells = words_split(pool, lines.items[i], ",");
        if (cells.count < 2 || strcmp(cells.items[0], "TABLE") == 0)
            return;
        const char *key = pool_printf(pool, "likwid:%s:%s", cells.items[0], cells.items[1]);
        if (!strchr(cells.items[0], ' ') && !isnan(sum_row(cells))) /* not "Runtime (RDTSC) [s]" */
            readings_add(found, key, sum_row(cells));
    }
}

static bool run_under_likwid(struct pool *pool, const struct job *job, int exit_status,
                             struct readings *found, struct error *error)
{
    struct words environment = {0};
    if (!write_script(pool, job, &environment, error))
        return false;
    unlink(likwid.csv_path);
    unlink(likwid.status_path);
    struct job wrapped = *job;
    wrapped.program = likwid.program;
    wrapped.arguments = (const char *[]){likwid.program,     "-c", likwid.cpus, "-g",
                                         likwid.group,       "-O", "-o",        likwid.csv_path,
                                         likwid.script_path, NULL};
    wrapped.environment = environment.items;
    wrapped.timeout_ns += START_NS;
    struct outcome outcome;
    launcher_measure(&wrapped, &outcome, NULL);
    if (outcome.ending == ENDED_BY_SIGNAL)
        return fail(error, "likwid-perfctr crashed (%s)", strsignal(outcome.code));
    if (outcome.ending != ENDED_BY_EXIT)
        return fail(error, "likwid-perfctr did not start, or did not end");
    if (outcome.code != 0)
        return fail(error, "likwid-perfctr exited with status %d", outcome.code);
    const char *status = file_read(pool, likwid.status_path, 16, NULL);
    if (!status || strtol(status, NULL, 10) != exit_status)
        return fail(error, "the program ended differently under likwid-perfctr");
    read_table(pool, file_read(pool, likwid.csv_path, MAX_CSV_BYTES, NULL), found);
    return found->count > 0 || fail(error, "likwid-perfctr gave no counts");
}

bool likwid_open(struct meter_setup *setup, const char *folder)
{
    struct pool *pool = setup->pool;
    struct words environment = environment_inherit(pool), cpus = {0};
    likwid.program = shell_find_program(pool, "likwid-perfctr", environment, ".");
    if (!likwid.program) {
        meter_missing(setup, "likwid", "likwid-perfctr is not installed",
                      "sudo apt-get install likwid");
        return false;
    }
    for (int cpu = 0; cpu < CPU_SETSIZE; cpu++)
        if (CPU_ISSET(cpu, &setup->cpus))
            words_add(pool, &cpus, pool_printf(pool, "%d", cpu));
    likwid.cpus = words_join(pool, cpus, ",");
    likwid.group = setup->choice->likwid_group ? setup->choice->likwid_group : DEFAULT_GROUP;
    likwid.script_path = path_join(pool, folder, "likwid.sh");
    likwid.csv_path = path_join(pool, folder, "likwid.csv");
    likwid.status_path = path_join(pool, folder, "likwid.status");

    struct job job = {.program = "true",
                      .arguments = (const char *[]){"true", NULL},
                      .environment = environment.items,
                      .folder = folder,
                      .stream_paths = {"/dev/null", "/dev/null", "/dev/null"}};
    struct readings found = {0};
    struct error error;
    if (!run_under_likwid(pool, &job, 0, &found, &error)) {
        meter_missing(setup, "likwid", pool_printf(pool, "%s", error.message),
                      pool_printf(pool, "see what this says: likwid-perfctr -c %s -g %s true",
                                  likwid.cpus, shell_quote(pool, likwid.group)));
        return false;
    }
    for (size_t i = 0; i < found.count; i++) {
        words_add(pool, &likwid.keys, found.items[i].key);
        run_add_metric(setup->run, found.items[i].key, found.items[i].key,
                       strstr(found.items[i].key, ":PWR") ? "J" : "events", "measured");
    }
    meter_found(setup, "likwid", pool_printf(pool, "group %s, CPUs %s", likwid.group, likwid.cpus));
    return true;
}

bool likwid_is_open(void)
{
    return likwid.keys.count > 0;
}

void likwid_close(void)
{
    memset(&likwid, 0, sizeof likwid);
}

bool likwid_measure(const struct job *job, int exit_status, struct readings *readings,
                    struct error *error)
{
    struct pool pool = {0};
    struct readings found = {0};
    bool ok = run_under_likwid(&pool, job, exit_status, &found, error);
    for (size_t i = 0; ok && i < likwid.keys.count; i++) {
        double value = readings_find(&found, likwid.keys.items[i]);
        if (!isnan(value))
            readings_add(readings, likwid.keys.items[i], value);
    }
    pool_free(&pool);
    return ok;
}
