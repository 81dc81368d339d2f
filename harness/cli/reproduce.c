/* memobench reproduce: the calibration, the shipped experiment and the microbenchmarks. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "harness/base/duration.h"
#include "harness/base/files.h"
#include "harness/base/layout.h"
#include "harness/base/shell.h"
#include "harness/cli/command.h"
#include "harness/cli/measuring.h"
#include "harness/cli/message.h"
#include "harness/experiment/launcher.h"
#include "harness/experiment/progress.h"
#include "harness/results/calibration.h"
#include "harness/results/json_file.h"
#include "harness/results/results.h"

#define RESULTS_FOLDER "results"
#define LATEST_LINK RESULTS_FOLDER "/latest"
#define FULL_BUDGET_NS (90 * 60 * NS_PER_SECOND)
#define MICRO_TIMEOUT_NS (24 * 3600 * NS_PER_SECOND)

enum {
    MICRO_SHARE = 5,   /* a fifth of the budget */
    REPORT_SHARE = 30, /* drawing takes seconds on a desktop, and more on a board */
};

struct reproduction {
    struct pool pool;
    struct measuring_options options;
    struct measurement measurement;
    const char *micro_program; /* NULL if it was not built */
    int64_t micro_budget_ns;
    bool micro_failed; /* or the calibration did */
};

/* Making the folder claims its name, so that two runs in one second do not meet. */
static const char *claim_folder(struct pool *pool, struct error *error)
{
    char stamp[32];
    struct tm utc;
    strftime(stamp, sizeof stamp, "%Y%m%d-%H%M%S", gmtime_r(&(time_t){time(NULL)}, &utc));
    if (!folder_make(RESULTS_FOLDER, error))
        return NULL;
    const char *path = path_join(pool, RESULTS_FOLDER, stamp);
    for (unsigned copy = 2; mkdir(path, 0777) != 0; copy++) {
        if (errno != EEXIST) {
            error_set(error, "cannot make the folder %s: %s", path, strerror(errno));
            return NULL;
        }
        path = pool_printf(pool, RESULTS_FOLDER "/%s-%u", stamp, copy);
    }
    return path;
}

/* Replaces only a link: anything else of that name is the user's. */
static void point_latest(const char *folder)
{
    struct stat status;
    if (lstat(LATEST_LINK, &status) == 0 && S_ISLNK(status.st_mode))
        unlink(LATEST_LINK);
    if (symlink(basename(folder), LATEST_LINK) != 0)
        progress_say("warning: cannot point " LATEST_LINK " at %s: %s", folder, strerror(errno));
}

/* Rounds that ran late take their time from the microbenchmarks, but leave them a quarter.
 * Under --full they take none. */
static long long micro_seconds(const struct reproduction *reproduction)
{
    int64_t share_ns = reproduction->micro_budget_ns;
    int64_t late_ns = monotonic_ns() - reproduction->measurement.deadline_ns;
    if (late_ns > 0 && !(reproduction->options.given & OPTION_FULL))
        share_ns = late_ns < share_ns * 3 / 4 ? share_ns - late_ns : share_ns / 4;
    return (share_ns + NS_PER_SECOND - 1) / NS_PER_SECOND;
}

/* Runs a program that stores NAME.json in the run folder, and whose tables go into NAME.txt. */
static bool run_into_folder(struct reproduction *reproduction, const char *program,
                            const char *name, const char *flags, struct error *error)
{
    struct pool *pool = &reproduction->pool;
    struct workspace *workspace = &reproduction->measurement.workspace;
    const char *folder = pool_keep(pool, realpath(reproduction->measurement.out, NULL));
    if (!folder)
        return fail(error, "%s: %s", reproduction->measurement.out, strerror(errno));
    const char *json_path = pool_printf(pool, "%s/%s.json", folder, name);
    struct step step = {
        .what = basename(program),
        .command = pool_printf(pool, "%s --out %s %s", shell_quote(pool, program),
                               shell_quote(pool, json_path), flags),
        .folder = folder,
        .environment = workspace->environment,
        .stdout_path = pool_printf(pool, "%s/%s.txt", folder, name),
        .timeout_ns = MICRO_TIMEOUT_NS,
    };
    return step_run(workspace, &step, error);
}

static bool run_micro(struct reproduction *reproduction, struct error *error)
{
    unsigned given = reproduction->options.given;
    long long seconds = micro_seconds(reproduction);
    const char *extent = given & OPTION_SMOKE
                             ? "--smoke"
                             : pool_printf(&reproduction->pool, "--budget %lld", seconds);
    progress_say("running the microbenchmarks (%s) into microbench.txt and .json", extent);
    return run_into_folder(reproduction, reproduction->micro_program, "microbench", extent, error);
}

static bool has_calibration(struct reproduction *reproduction)
{
    struct error unused;
    json_t *document = calibration_read(
        path_join(&reproduction->pool, reproduction->measurement.out, CALIBRATION_FILE), &unused);
    bool whole = document != NULL;
    json_decref(document);
    return whole;
}

/* Before the apps, whose modelled times need it. A resumed run keeps the one that it has. */
static bool add_calibration(struct reproduction *reproduction, struct error *error)
{
    struct measurement *measurement = &reproduction->measurement;
    const char *program = pool_keep(&reproduction->pool, layout_path(CALIBRATION_PROGRAM));
    struct error reason;
    const char *remedy = NULL;
    if (has_calibration(reproduction))
        return true;
    if (measurement->run->emulator) {
        error_set(&reason, "under emulation it would time the emulator");
    } else if (!path_exists(program)) {
        error_set(&reason, "its program was not built");
        remedy = CALIBRATION_REMEDY;
    } else {
        progress_say("calibrating into calibration.txt and .json");
        if (run_into_folder(reproduction, program, "calibration",
                            measurement->smoke ? "--smoke" : "", &reason) ||
            launcher_cancelled())
            return true;
        reproduction->micro_failed = true;
    }
    run_add_note(measurement->run, "calibration", reason.message, remedy);
    return run_folder_save(measurement->folder, measurement->run, error);
}

static bool add_microbenchmarks(struct reproduction *reproduction, struct error *error)
{
    struct measurement *measurement = &reproduction->measurement;
    struct error reason;
    const char *remedy = NULL;
    if (launcher_cancelled())
        return true;
    if (measurement->run->emulator) {
        error_set(&reason, "under emulation they would time the emulator");
    } else if (!reproduction->micro_program) {
        error_set(&reason, "memobench-micro was not built");
        remedy = CALIBRATION_REMEDY;
    } else if (run_micro(reproduction, &reason)) {
        return true;
    } else {
        reproduction->micro_failed = true;
    }
    run_add_note(measurement->run, "microbenchmarks", reason.message, remedy);
    return run_folder_save(measurement->folder, measurement->run, error);
}

/* A file that a kill cut short is not valid JSON. */
static bool has_microbenchmarks(struct reproduction *reproduction)
{
    const char *out = reproduction->measurement.out;
    const char *path = path_join(&reproduction->pool, out, "microbench.json");
    struct error ignored;
    json_t *document = json_file_read(path, MAX_RUN_MIB, &ignored);
    bool whole = document != NULL;
    json_decref(document);
    return whole;
}

static void share_budget(struct reproduction *reproduction, struct experiment *experiment,
                         int64_t started_ns)
{
    if (reproduction->options.given & OPTION_FULL)
        experiment->budget_ns = FULL_BUDGET_NS;
    measuring_apply(&reproduction->options, experiment);
    const char *micro = pool_keep(&reproduction->pool, layout_path("bin/memobench-micro"));
    if (path_exists(micro)) {
        reproduction->micro_program = micro;
        reproduction->micro_budget_ns = experiment->budget_ns / MICRO_SHARE;
    }
    reproduction->measurement.deadline_ns = started_ns + experiment->budget_ns -
                                            reproduction->micro_budget_ns -
                                            experiment->budget_ns / REPORT_SHARE;
}

static bool measure(struct reproduction *reproduction, struct error *error)
{
    struct measurement *measurement = &reproduction->measurement;
    const char *out = reproduction->options.out;
    measurement->smoke = reproduction->options.given & OPTION_SMOKE;
    measurement->pin = reproduction->options.given & OPTION_PIN;
    measurement->resumes = reproduction->options.given & OPTION_RESUME;
    if (!out && measurement->resumes)
        out = pool_keep(&reproduction->pool, realpath(LATEST_LINK, NULL));
    measurement->out = out ? out : claim_folder(&reproduction->pool, error);
    if (!measurement->out || !measurement_open(measurement, error))
        return false;
    if (!out)
        point_latest(measurement->out);
    if (measurement->run->finished && has_microbenchmarks(reproduction))
        return true;
    return add_calibration(reproduction, error) && measurement_run(measurement, error) &&
           add_microbenchmarks(reproduction, error);
}

static bool parse(int argc, char **argv, struct measuring_options *options, struct error *error)
{
    unsigned accepted = OPTION_OUT | OPTION_BUDGET | OPTION_SEED | OPTION_SMOKE | OPTION_FULL |
                        OPTION_PIN | OPTION_RESUME | OPTION_DRY_RUN | OPTION_FILTERS;
    return measuring_parse(argc, argv, accepted, options, error) &&
           (!options->operand || fail(error, "unexpected argument '%s'", options->operand));
}

static int reproduce(int argc, char **argv)
{
    int64_t started_ns = monotonic_ns();
    struct error error;
    struct reproduction reproduction = {0};
    if (!parse(argc, argv, &reproduction.options, &error) || !launcher_start(&error))
        return message_refuse(argv[0], &error);

    const char *path = pool_keep(&reproduction.pool,
                                 layout_path("share/memobench/configs/experiments/reproduce.yaml"));
    struct experiment *experiment = reproduction.options.given & OPTION_FULL
                                        ? experiment_read_full(path, &error)
                                        : experiment_read(path, &error);
    reproduction.measurement.experiment = experiment;
    if (experiment)
        share_budget(&reproduction, experiment, started_ns);
    int status;
    if (experiment && reproduction.options.given & OPTION_DRY_RUN) {
        status = measuring_dry_run(argv[0], &reproduction.options, experiment);
    } else {
        bool ok = experiment && measure(&reproduction, &error);
        status = measuring_finish(argv[0], &reproduction.measurement, ok, &error);
    }
    experiment_free(experiment);
    pool_free(&reproduction.pool);
    return status == STATUS_OK && reproduction.micro_failed ? STATUS_FAULT_FOUND : status;
}

const struct command reproduce_command = {
    .name = "reproduce",
    .summary = "measure the shipped apps and the microbenchmarks, and draw the report",
    .help =
        "usage: memobench reproduce [--full | --smoke] [OPTION...]\n"
        "\n"
        "Calibrates, then measures a headline list that is the same on every machine, as many\n"
        "other rows as the budget allows, and the microbenchmarks. The results go into a new\n"
        "folder under ./results, and results/latest points at it.\n"
        "\n"
        "  --budget TIME   how long to take (default 10m); the headline list is always finished\n"
        "  --full          every row, and the experiments of the papers (default budget 90m)\n"
        "  --smoke         two rounds on the test inputs, with no verdicts\n"
        "  --out DIR       write there instead, and leave results/latest alone\n"
        "  --seed N        repeat the order of an earlier run\n"
        "  --pin           fix the clocks, through a helper under sudo (docs/machine.md)\n"
        "  --resume        go on with the run that the same command began\n"
        "  --dry-run       list the rows, and build and run nothing\n"
        "  --app NAMES     only these; also --input and --variant. Commas and wildcards work\n"
        "\n"
        "example: memobench reproduce --budget 30m\n",
    .run = reproduce,
};
