/* memobench run: measures an experiment. */
#include "harness/base/duration.h"
#include "harness/cli/command.h"
#include "harness/cli/measuring.h"
#include "harness/cli/message.h"
#include "harness/experiment/launcher.h"

static bool parse(int argc, char **argv, struct measuring_options *options, struct error *error)
{
    unsigned accepted = OPTION_OUT | OPTION_BUDGET | OPTION_ROUNDS | OPTION_SEED | OPTION_SIZE |
                        OPTION_SMOKE | OPTION_PIN | OPTION_RESUME | OPTION_DRY_RUN | OPTION_SHARD |
                        OPTION_FILTERS;
    if (!measuring_parse(argc, argv, accepted, options, error))
        return false;
    if (!options->operand)
        return fail(error, "name an experiment file; see 'memobench run --help'");
    return options->out || options->given & OPTION_DRY_RUN ||
           fail(error, "name a folder for the results with --out DIR");
}

static int run_experiment(int argc, char **argv)
{
    int64_t started_ns = monotonic_ns();
    struct error error;
    struct measuring_options options;
    if (!parse(argc, argv, &options, &error) || !launcher_start(&error))
        return message_refuse(argv[0], &error);

    struct experiment *experiment = experiment_read(options.operand, &error);
    if (!experiment) {
        launcher_stop();
        return message_refuse_config(&error);
    }
    measuring_apply(&options, experiment);
    if (options.given & OPTION_DRY_RUN) {
        int status = measuring_dry_run(argv[0], &options, experiment);
        experiment_free(experiment);
        return status;
    }
    struct measurement measurement = {.experiment = experiment,
                                      .out = options.out,
                                      .smoke = options.given & OPTION_SMOKE,
                                      .pin = options.given & OPTION_PIN,
                                      .resumes = options.given & OPTION_RESUME,
                                      .deadline_ns = started_ns + experiment->budget_ns};
    bool ok = measurement_open(&measurement, &error) && measurement_run(&measurement, &error);
    int status = measuring_finish(argv[0], &measurement, ok, &error);
    experiment_free(experiment);
    return status;
}

const struct command run_command = {
    .name = "run",
    .summary = "build and measure the apps and variants of an experiment",
    .help =
        "usage: memobench run EXPERIMENT.yaml --out DIR [OPTION...]\n"
        "\n"
        "Builds each app, runs its variants in interleaved rounds, checks their output, and\n"
        "prints the speedups. docs/configs.md describes the experiment file.\n"
        "\n"
        "  --out DIR       where the results go; it must not hold a run already\n"
        "  --budget TIME   how long to take (default 1m); it buys from 15 to 400 rounds\n"
        "  --rounds N      exactly N rounds, at least 15\n"
        "  --size SIZE     the inputs to use: test, default or full\n"
        "  --seed N        repeat the order of an earlier run\n"
        "  --smoke         two rounds on the test inputs, with no verdicts\n"
        "  --pin           fix the clocks, through a helper under sudo (docs/machine.md)\n"
        "  --resume        go on with the run that the same command began\n"
        "  --dry-run       list the rows, and build and run nothing\n"
        "  --app NAMES     only these; also --input and --variant. Commas and wildcards work\n"
        "  --shard I/N     the I-th of N parts, from 1; 'memobench report' merges them\n"
        "\n"
        "The exit status is 1 if a variant was wrong or failed, and 2 if nothing could be run.\n"
        "\n"
        "example: memobench run solver.yaml --out results/solver --budget 10m\n",
    .run = run_experiment,
};
