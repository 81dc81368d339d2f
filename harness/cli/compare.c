/* memobench compare: did a speedup fall between two saved runs? */
#include "harness/compare/compare.h"
#include "harness/cli/command.h"
#include "harness/cli/message.h"

#include <getopt.h>
#include <stdio.h>

static bool parse(int argc, char **argv, struct compare_request *request, struct error *error)
{
    static const struct option options[] = {
        {"threshold", required_argument, NULL, 't'}, {"force", no_argument, NULL, 'f'},
        {"accept", required_argument, NULL, 'a'},    {"markdown", required_argument, NULL, 'm'},
        {"junit", required_argument, NULL, 'j'},     {0},
    };
    optind = 0;
    for (int option; (option = getopt_long(argc, argv, ":", options, NULL)) != -1;) {
        switch (option) {
        case 't':
            if (!compare_parse_percent(optarg, &request->threshold, error))
                return fail(error, "--threshold: %s", error->message);
            break;
        case 'f':
            request->force = true;
            break;
        case 'a':
            request->accept_path = optarg;
            break;
        case 'm':
            request->markdown_path = optarg;
            break;
        case 'j':
            request->junit_path = optarg;
            break;
        default:
            return fail_on_option(option, argv, options, error);
        }
    }
    if (argc - optind != 2)
        return fail(error, "name two run folders, OLD and NEW; see 'memobench compare --help'");
    request->old_folder = argv[optind];
    request->new_folder = argv[optind + 1];
    return true;
}

static int run_compare(int argc, char **argv)
{
    struct error error;
    struct compare_request request = {.threshold = COMPARE_DEFAULT_THRESHOLD};
    if (parse(argc, argv, &request, &error))
        return compare_folders(&request);
    return message_refuse(argv[0], &error);
}

const struct command compare_command = {
    .name = "compare",
    .summary = "find the speedups that fell between two saved runs",
    .help = "usage: memobench compare [OPTION...] OLD NEW\n"
            "\n"
            "Compares the measured speedups of two run folders, never their absolute times.\n"
            "\n"
            "  --threshold PERCENT  the share of its speedup that a row may lose (default 2%)\n"
            "  --accept FILE        the removals and losses that are meant, in YAML\n"
            "  --force              compare despite another CPU, libm or compiler\n"
            "  --markdown FILE      write a table for a pull request\n"
            "  --junit FILE         write JUnit XML\n"
            "\n"
            "exit status: 0 no regression\n"
            "             1 a regression, or a row that became wrong or failed\n"
            "             2 missing, unreadable or imprecise data, a row that vanished,\n"
            "               or another CPU, libm or compiler\n"
            "\n"
            "example: memobench compare --threshold 3% --junit gate.xml runs/main runs/branch\n",
    .run = run_compare,
};
