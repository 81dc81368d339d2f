/* memobench try: does the preload library pay on this command? */
#include <errno.h>
#include <getopt.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "harness/base/duration.h"
#include "harness/cli/command.h"
#include "harness/cli/message.h"
#include "harness/experiment/launcher.h"
#include "harness/try/advice.h"
#include "harness/try/answer.h"
#include "harness/try/examine.h"
#include "harness/try/input.h"
#include "harness/try/obstacles.h"

#define SEE_HELP "; see 'memobench try --help'"
#define DEFAULT_BUDGET_NS (NS_PER_SECOND * 5 * 60)
#define NO_BUDGET_NS (NS_PER_SECOND * 365 * 24 * 3600)

struct choices {
    bool json, once;
};

static bool add_ignored(struct try_runner *runner, const char *pattern)
{
    regex_t *compiled = &runner->app.ignore.compiled[runner->app.ignore.texts.count];
    int problem = regcomp(compiled, pattern, REG_EXTENDED | REG_NOSUB);
    if (problem) {
        char cause[128];
        regerror(problem, compiled, cause, sizeof cause);
        return fail(&runner->error, "--ignore: '%.100s' is not a regular expression: %s", pattern,
                    cause);
    }
    words_add(&runner->pool, &runner->app.ignore.texts, pattern);
    return true;
}

static bool parse(int argc, char **argv, struct try_runner *runner, struct choices *choices)
{
    static const struct option options[] = {{"json", no_argument, NULL, 'j'},
                                            {"once", no_argument, NULL, '1'},
                                            {"budget", required_argument, NULL, 'b'},
                                            {"prepare", required_argument, NULL, 'p'},
                                            {"outputs", required_argument, NULL, 'o'},
                                            {"ignore", required_argument, NULL, 'i'},
                                            {0}};
    struct error *error = &runner->error;
    runner->app.ignore.compiled = pool_zeroed(&runner->pool, (size_t)argc, sizeof(regex_t));
    optind = 0;
    for (int option; (option = getopt_long(argc, argv, "+:", options, NULL)) != -1;) {
        if (option == '?')
            return fail_on_option(option, argv, options, error);
        if (option == ':' || (optarg && (!*optarg || strcmp(optarg, "--") == 0)))
            return fail(error, "--budget, --prepare, --outputs and --ignore need a value" SEE_HELP);
        if (option == 'b' && !duration_parse(optarg, &runner->budget_ns))
            return fail(error, "--budget: '%s' is not " DURATION_EXAMPLES, optarg);
        if (option == 'i' && !add_ignored(runner, optarg))
            return false;
        if (option == 'o')
            words_add(&runner->pool, &runner->app.outputs, optarg);
        if (option == 'p')
            runner->app.prepare = optarg;
        choices->json |= option == 'j';
        choices->once |= option == '1';
    }
    for (int i = optind; i < argc; i++)
        words_add(&runner->pool, &runner->command, argv[i]);
    if (!runner->budget_ns)
        runner->budget_ns = choices->once ? NO_BUDGET_NS : DEFAULT_BUDGET_NS;
    return runner->command.count || fail(error, "give a command after --" SEE_HELP);
}

static bool examine(struct try_runner *runner, bool once, struct try_findings *findings)
{
    try_inspect_program(runner, findings);
    if (findings->unloadable)
        return true;
    if (once)
        fputs("The command will run once, memoized. What it prints is not shown.\n", stderr);
    else
        fprintf(stderr,
                "The command will run many times, for at most %s. Ctrl-C stops, and prints what "
                "is known.\n",
                duration_format(runner->budget_ns).text);
    return try_keep_input(runner) && (once ? try_once : try_measure)(runner, findings);
}

static int run_try(int argc, char **argv)
{
    struct try_runner runner = {0};
    struct choices choices = {0};
    struct try_findings findings = {
        .functions = json_object(), .ratio = {NAN, NAN, NAN}, .plain_ns = NAN};
    int status = STATUS_CANNOT_RUN;
    if (parse(argc, argv, &runner, &choices) && try_runner_open(&runner) &&
        examine(&runner, choices.once, &findings)) {
        findings.interrupted = launcher_cancelled();
        struct try_advice advice = try_advise(&runner, &findings);
        (choices.json ? try_print_json : try_print_text)(&findings, advice);
        bool is_wrong = try_judge_output(&findings) == TRY_CHANGED || findings.wrong_hit;
        if (fflush(stdout) == 0)
            status = is_wrong ? STATUS_FAULT_FOUND : STATUS_OK;
        else
            message_print("try", "standard output: %s", strerror(errno));
    } else {
        message_print("try", "%s", runner.error.message);
    }
    if (launcher_signal())
        status = STATUS_SIGNAL_BASE + launcher_signal();
    json_decref(findings.functions);
    try_runner_close(&runner);
    return status;
}

const struct command try_command = {
    .name = "try",
    .summary = "find out whether the preload library speeds up a command",
    .help =
        "usage: memobench try [OPTION...] -- COMMAND...\n"
        "\n"
        "Runs the command many times, with and without the library. Prints which libm calls\n"
        "repeat, the speedup, whether the output was identical, and the line to use.\n"
        "\n"
        "  --budget TIME      the most time that all runs take together (5m)\n"
        "  --prepare COMMAND  shell text to run, untimed, before each run\n"
        "  --outputs PATTERN  files or folders that the command writes, to compare; repeatable\n"
        "  --ignore REGEX     lines to leave out of the comparison; repeatable\n"
        "  --once             for a long job: one run, and a modelled speedup\n"
        "  --json             print JSON (docs/try.md)\n"
        "\n"
        "exit status: 0; 1 if the library changed the results; 2 if the command cannot be tried\n"
        "\n"
        "example: memobench try --outputs result.dat -- ./solver grid.txt\n",
    .run = run_try,
};
