/* memobench gate: measures two trees in one run, and compares their speedups. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/alloc.h"
#include "harness/base/duration.h"
#include "harness/base/files.h"
#include "harness/cli/command.h"
#include "harness/cli/measuring.h"
#include "harness/cli/message.h"
#include "harness/compare/compare.h"
#include "harness/experiment/launcher.h"
#include "harness/experiment/progress.h"
#include "harness/gate/checkout.h"
#include "harness/gate/trees.h"

static const char *const side_names[SIDE_COUNT] = {"base", "new"};

struct gate {
    struct pool pool;
    struct measuring_options options;
    struct compare_request request;
    const char *base, *threshold;
    const char *out;
    struct trees trees;
    struct experiment *experiments[SIDE_COUNT];
    struct measurement sides[SIDE_COUNT];
};

/* Takes the gate's own options out of argv, and leaves those that it shares with `run`. */
static bool take_own_options(struct gate *gate, int *argc, char **argv, struct error *error)
{
    const struct {
        const char *name, **value;
    } own[] = {
        {"--base", &gate->base},
        {"--threshold", &gate->threshold},
        {"--accept", &gate->request.accept_path},
        {"--markdown", &gate->request.markdown_path},
        {"--junit", &gate->request.junit_path},
    };
    const size_t own_count = sizeof own / sizeof *own;
    int kept = 1;
    for (int i = 1; i < *argc; i++) {
        size_t length = strcspn(argv[i], "="), at = 0;
        while (at < own_count &&
               (strlen(own[at].name) != length || strncmp(own[at].name, argv[i], length) != 0))
            at++;
        if (strcmp(argv[i], "--force") == 0) {
            gate->request.force = true;
        } else if (at == own_count) {
            argv[kept++] = argv[i];
        } else {
            const char *value = argv[i][length] ? argv[i] + length + 1 : argv[++i];
            if (!value || !*value)
                return fail(error, "%s needs a value", own[at].name);
            *own[at].value = value;
        }
    }
    argv[kept] = NULL;
    *argc = kept;
    return true;
}

static bool parse(struct gate *gate, int argc, char **argv, struct error *error)
{
    unsigned accepted =
        OPTION_OUT | OPTION_BUDGET | OPTION_ROUNDS | OPTION_SEED | OPTION_SIZE | OPTION_PIN;
    if (!take_own_options(gate, &argc, argv, error) ||
        !measuring_parse(argc, argv, accepted, &gate->options, error))
        return false;
    if (!gate->options.operand)
        return fail(error, "name an experiment file; see 'memobench gate --help'");
    if (!gate->base)
        return fail(error, "name the commit to compare with, such as --base origin/main");
    return !gate->threshold ||
           compare_parse_percent(gate->threshold, &gate->request.threshold, error);
}

/* Each side has a copy of its own, whose folders lead into its tree. */
static bool read_experiments(struct gate *gate, struct error *error)
{
    for (unsigned side = 0; side < SIDE_COUNT; side++) {
        struct experiment *experiment = experiment_read(gate->options.operand, error);
        if (!experiment)
            return false;
        gate->experiments[side] = experiment;
        measuring_apply(&gate->options, experiment);
        experiment->headline = (struct words){0}; /* so that no row is skipped for the budget */
    }
    return !gate->request.accept_path ||
           compare_check_accept_file(gate->request.accept_path, error);
}

/* By default outside the checkout, which a gate leaves as it was. */
static bool choose_out(struct gate *gate, struct error *error)
{
    const char *parent = getenv("TMPDIR");
    if (!parent || !path_is_folder(parent))
        parent = "/tmp";
    gate->out = gate->options.out
                    ? gate->options.out
                    : mkdtemp(pool_printf(&gate->pool, "%s/memobench-gate-XXXXXX", parent));
    return gate->out || fail(error, "cannot make a folder in %s: %s; name one with --out DIR",
                             parent, strerror(errno));
}

static bool open_sides(struct gate *gate, int64_t started_ns, struct error *error)
{
    for (unsigned side = 0; side < SIDE_COUNT; side++) {
        struct experiment *experiment = gate->experiments[side];
        trees_redirect(&gate->trees, side, experiment);
        if (side == SIDE_NEW)
            experiment->seed = gate->sides[SIDE_BASE].run->seed;
        gate->sides[side] =
            (struct measurement){.experiment = experiment,
                                 .out = path_join(&gate->pool, gate->out, side_names[side]),
                                 .tree = gate->trees.folders[side],
                                 .pin = gate->options.given & OPTION_PIN,
                                 .may_fail_setup = side == SIDE_BASE,
                                 .deadline_ns = started_ns + experiment->budget_ns};
        if (!measurement_open(&gate->sides[side], error))
            return false;
        struct run *run = gate->sides[side].run;
        const char *commit = gate->trees.commits[side];
        free(run->commit);
        run->commit = commit ? alloc_printf("%s", commit) : NULL;
    }
    return true;
}

static bool measure(struct gate *gate, int64_t started_ns, struct error *error)
{
    if (!choose_out(gate, error) ||
        !trees_open(&gate->trees, gate->options.operand, gate->base, gate->out, error))
        return false;
    progress_say("measuring the working tree against %s (%.12s)", gate->base,
                 gate->trees.commits[SIDE_BASE]);
    if (!trees_reach_a_row(gate->experiments[SIDE_NEW]))
        progress_say("warning: no app or variant names $TREE, so both sides may run the same "
                     "code; see docs/ci.md");
    if (!open_sides(gate, started_ns, error) ||
        !measurement_run_together(gate->sides, SIDE_COUNT, error))
        return false;
    for (struct measurement *side = gate->sides; side < gate->sides + SIDE_COUNT; side++) {
        trees_drop_partial_hashes(&gate->trees, side->experiment, side->run);
        if (!run_folder_save(side->folder, side->run, error))
            return false;
    }
    return true;
}

static int conclude(struct gate *gate, bool measured, const struct error *error)
{
    bool cancelled = launcher_cancelled();
    int signal_number = launcher_signal();
    bool restored = true;
    for (unsigned side = SIDE_COUNT; side-- > 0;)
        restored &= measurement_close(&gate->sides[side]);
    trees_close(&gate->trees);
    launcher_stop();
    if (cancelled) {
        message_print("gate", "interrupted, so there is no verdict");
        return signal_number ? STATUS_SIGNAL_BASE + signal_number : STATUS_CANNOT_RUN;
    }
    if (!measured)
        return message_refuse("gate", error);
    gate->request.old_folder = gate->sides[SIDE_BASE].out;
    gate->request.new_folder = gate->sides[SIDE_NEW].out;
    int status = compare_folders(&gate->request);
    return restored ? status : STATUS_CANNOT_RUN;
}

/* Results that nobody asked to keep are of use only when something went wrong. */
static void keep_or_remove_results(const struct gate *gate, int status)
{
    if (!gate->options.out && status == STATUS_OK)
        folder_remove(gate->out);
    else if (gate->options.out ? gate->sides[SIDE_NEW].experiment != NULL : rmdir(gate->out) != 0)
        fprintf(stderr, "the runs and their logs are in %s/base and %s/new\n", gate->out,
                gate->out);
}

static int run_gate(int argc, char **argv)
{
    int64_t started_ns = monotonic_ns();
    struct error error;
    struct gate gate = {.request = {.threshold = COMPARE_DEFAULT_THRESHOLD, .interleaved = true}};
    checkout_forget_outer_git();
    if (!parse(&gate, argc, argv, &error) || !launcher_start(&error))
        return message_refuse(argv[0], &error);

    int status = STATUS_CANNOT_RUN;
    if (read_experiments(&gate, &error)) {
        status = conclude(&gate, measure(&gate, started_ns, &error), &error);
    } else {
        launcher_stop();
        status = message_refuse_config(&error);
    }
    if (gate.out)
        keep_or_remove_results(&gate, status);
    for (unsigned side = 0; side < SIDE_COUNT; side++)
        experiment_free(gate.experiments[side]);
    pool_free(&gate.pool);
    return status;
}

const struct command gate_command = {
    .name = "gate",
    .summary = "measure a commit and the working tree in one run, and fail on a regression",
    .help =
        "usage: memobench gate --base REF EXPERIMENT.yaml [OPTION...]\n"
        "\n"
        "Copies the commit REF and the working tree of the experiment's git repository, builds\n"
        "each with the experiment's 'setup', measures both in the same rounds, and compares\n"
        "their speedups. $TREE is the copy being measured. docs/ci.md has an example.\n"
        "\n"
        "  --base REF        the commit, branch or tag to compare with\n"
        "  --threshold PCT   the share of its speedup that a row may lose (default 2%)\n"
        "  --accept FILE     removals and losses that are accepted\n"
        "  --markdown FILE   write a table for a pull request\n"
        "  --junit FILE      write JUnit XML\n"
        "  --force           compare despite another compiler\n"
        "  --out DIR         keep the two runs, as DIR/base and DIR/new\n"
        "  --budget TIME     how long to take; it sets the rounds, and skips no row\n"
        "  --rounds N        exactly N rounds, at least 15\n"
        "  --size SIZE       the inputs to use: test, default or full\n"
        "  --seed N          repeat the order of an earlier run\n"
        "  --pin             fix the clocks, through a helper under sudo (docs/machine.md)\n"
        "\n"
        "The exit status is 1 for a regression or a row that became wrong or failed, and 2 if\n"
        "the trees could not be compared.\n"
        "\n"
        "example: memobench gate --base origin/main bench/gate.yaml --markdown gate.md\n",
    .run = run_gate,
};
