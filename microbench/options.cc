#include "microbench/options.hpp"

#include <cmath>
#include <cstdlib>
#include <getopt.h>

const char usage[] =
    "usage: memobench-micro [--out FILE] [--budget SECONDS | --smoke | --full]\n"
    "                       [--filter REGEX] [--repetitions N] [--verbose] [--list]\n"
    "\n"
    "Times libm calls, plain, preloaded and inlined, and checks the speed targets.\n"
    "\n"
    "  --out FILE        store every row and target as JSON\n"
    "  --budget SECONDS  the targets' rows first, then what fits (default 120)\n"
    "  --smoke           a few short rows, to see that all works; no verdicts\n"
    "  --full            every row\n"
    "  --filter REGEX    only the rows whose name matches, such as '^j0/random/.*/warm'\n"
    "  --repetitions N   of each row, 1 to 1000 (default 9 warm, 5 cold)\n"
    "  --verbose         print every row, and the name of each one skipped\n"
    "  --list            print the rows' names in the order of measuring, and stop\n"
    "\n"
    "example: memobench-micro --filter '^sin/' --budget 30\n";

namespace
{

double parse_budget(const std::string &text)
{
    char *end = nullptr;
    const double seconds = strtod(text.c_str(), &end);
    if (*end || !std::isfinite(seconds) || seconds <= 0)
        throw UsageError("--budget needs a number of seconds above 0, not '" + text + "'");
    return seconds;
}

unsigned parse_repetitions(const std::string &text)
{
    char *end = nullptr;
    const long count = strtol(text.c_str(), &end, 10);
    if (*end || count < 1 || count > 1000)
        throw UsageError("--repetitions needs a whole number from 1 to 1000, not '" + text + "'");
    return static_cast<unsigned>(count);
}

} // namespace

Options parse_options(int argc, char **argv)
{
    static const option known[] = {
        {"out", required_argument, nullptr, 'o'},
        {"budget", required_argument, nullptr, 'b'},
        {"smoke", no_argument, nullptr, 's'},
        {"full", no_argument, nullptr, 'a'},
        {"filter", required_argument, nullptr, 'f'},
        {"repetitions", required_argument, nullptr, 'r'},
        {"verbose", no_argument, nullptr, 'v'},
        {"list", no_argument, nullptr, 'l'},
        {"help", no_argument, nullptr, 'h'},
        {"version", no_argument, nullptr, 'V'},
        {},
    };
    Options options;
    std::optional<Mode> chosen;
    const auto choose = [&](Mode mode) {
        if (chosen && *chosen != mode)
            throw UsageError("give only one of --budget, --smoke and --full");
        chosen = options.mode = mode;
    };

    for (int word = optind, key; (key = getopt_long(argc, argv, "+:h", known, nullptr)) != -1;
         word = optind) {
        switch (key) {
        case 'o':
            options.out = optarg;
            break;
        case 'b':
            choose(Mode::budget);
            options.budget_seconds = parse_budget(optarg);
            break;
        case 's':
            choose(Mode::smoke);
            break;
        case 'a':
            choose(Mode::full);
            break;
        case 'f':
            options.filter = optarg;
            break;
        case 'r':
            options.repetitions = parse_repetitions(optarg);
            break;
        case 'v':
            options.verbose = true;
            break;
        case 'l':
            options.list = true;
            break;
        case 'h':
            options.help = true;
            break;
        case 'V':
            options.version = true;
            break;
        case ':':
            throw UsageError(std::string(argv[word]) + " needs a value");
        default:
            throw UsageError("unknown option '" + std::string(argv[word]) + "'");
        }
    }
    if (optind < argc)
        throw UsageError("unexpected argument '" + std::string(argv[optind]) + "'");
    return options;
}
