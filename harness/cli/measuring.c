#include "harness/cli/measuring.h"

#include <getopt.h>
#include <string.h>
#include <strings.h>

#include "harness/base/duration.h"
#include "harness/base/number.h"
#include "harness/cli/command.h"
#include "harness/cli/message.h"
#include "harness/experiment/dry_run.h"
#include "harness/experiment/launcher.h"
#include "harness/publish/publish.h"

enum {
    FIRST_OPTION_CODE = 256, /* above every character that getopt may return */
};

static const struct option all_options[] = {
    {"out", required_argument, NULL, OPTION_OUT},
    {"budget", required_argument, NULL, OPTION_BUDGET},
    {"rounds", required_argument, NULL, OPTION_ROUNDS},
    {"seed", required_argument, NULL, OPTION_SEED},
    {"size", required_argument, NULL, OPTION_SIZE},
    {"smoke", no_argument, NULL, OPTION_SMOKE},
    {"full", no_argument, NULL, OPTION_FULL},
    {"pin", no_argument, NULL, OPTION_PIN},
    {"resume", no_argument, NULL, OPTION_RESUME},
    {"dry-run", no_argument, NULL, OPTION_DRY_RUN},
    {"shard", required_argument, NULL, OPTION_SHARD},
    {"app", required_argument, NULL, OPTION_APP},
    {"input", required_argument, NULL, OPTION_INPUT},
    {"variant", required_argument, NULL, OPTION_VARIANT},
};

enum {
    OPTION_COUNT = sizeof all_options / sizeof *all_options
};

static bool take_size(const char *value, enum size *size, struct error *error)
{
    for (unsigned i = 0; size_names[i]; i++) {
        *size = i;
        if (strcasecmp(value, size_names[i]) == 0)
            return true;
    }
    return fail(error, "--size must be test, default or full, not '%s'", value);
}

static bool take_filter(enum filter_kind kind, const char *names, struct measuring_options *options,
                        struct error *error)
{
    if (!names[strspn(names, ",")])
        return fail(error, "--app, --input and --variant each need a name");
    if (options->filter_count == MAX_FILTERS)
        return fail(error, "more than %d filters; join names with commas", MAX_FILTERS);
    options->filters[options->filter_count].kind = kind;
    options->filters[options->filter_count++].names = names;
    return true;
}

static bool take_option(int option, const char *value, struct measuring_options *options,
                        struct error *error)
{
    options->given |= (unsigned)option;
    switch (option) {
    case OPTION_OUT:
        options->out = value;
        return *value || fail(error, "--out needs a folder");
    case OPTION_BUDGET:
        return duration_parse(value, &options->budget_ns) ||
               fail(error, "--budget must be " DURATION_EXAMPLES ", not '%s'", value);
    case OPTION_ROUNDS:
        return number_parse(value, MIN_ROUNDS, MAX_ROUNDS, &options->rounds) ||
               fail(error, "--rounds must be from %d to %d, not '%s'; --smoke gives a quick look",
                    MIN_ROUNDS, MAX_ROUNDS, value);
    case OPTION_SEED:
        return number_parse(value, 0, MAX_SEED, &options->seed) ||
               fail(error, "--seed must be a whole number from 0 to %lld, not '%s'", MAX_SEED,
                    value);
    case OPTION_SIZE:
        return take_size(value, &options->size, error);
    case OPTION_SHARD:
        return selection_parse_shard(value, &options->shard, error);
    case OPTION_APP:
        return take_filter(FILTER_APP, value, options, error);
    case OPTION_INPUT:
        return take_filter(FILTER_INPUT, value, options, error);
    case OPTION_VARIANT:
        return take_filter(FILTER_VARIANT, value, options, error);
    default:
        return true;
    }
}

bool measuring_parse(int argc, char **argv, unsigned accepted, struct measuring_options *options,
                     struct error *error)
{
    struct option table[OPTION_COUNT + 1] = {0};
    for (size_t i = 0, count = 0; i < OPTION_COUNT; i++) {
        if (accepted & (unsigned)all_options[i].val) {
            table[count] = all_options[i];
            table[count++].val += FIRST_OPTION_CODE;
        }
    }
    *options = (struct measuring_options){0};
    optind = 0;
    for (int code; (code = getopt_long(argc, argv, ":", table, NULL)) != -1;) {
        if (code == ':' || code == '?')
            return fail_on_option(code, argv, table, error);
        if (!take_option(code - FIRST_OPTION_CODE, optarg, options, error))
            return false;
    }
    if (argc - optind > 1)
        return fail(error, "unexpected argument '%s'", argv[optind + 1]);
    options->operand = optind < argc ? argv[optind] : NULL;
    if (options->given & OPTION_SMOKE && options->given & (OPTION_FULL | OPTION_ROUNDS))
        return fail(error, "--smoke is two rounds, so it cannot go with --full or --rounds");
    return true;
}

void measuring_apply(const struct measuring_options *options, struct experiment *experiment)
{
    if (options->given & OPTION_BUDGET) {
        experiment->budget_ns = options->budget_ns;
        experiment->rounds = 0;
    }
    if (options->given & OPTION_ROUNDS)
        experiment->rounds = options->rounds;
    if (options->given & OPTION_SEED)
        experiment->seed = options->seed;
    if (options->given & OPTION_SMOKE)
        experiment->size = SIZE_TEST;
    if (options->given & OPTION_SIZE)
        experiment->size = options->size;
    if (options->given & (OPTION_SMOKE | OPTION_FULL | OPTION_INPUT))
        experiment->headline = (struct words){0};
    experiment->selection = options->shard;
    for (size_t i = 0; i < options->filter_count; i++) {
        struct words names = words_split(&experiment->pool, options->filters[i].names, ",");
        for (size_t j = 0; j < names.count; j++)
            words_add(&experiment->pool, &experiment->selection.filters[options->filters[i].kind],
                      names.items[j]);
    }
}

int measuring_dry_run(const char *command, const struct measuring_options *options,
                      const struct experiment *experiment)
{
    struct error error;
    bool ok = dry_run(experiment, options->given & OPTION_SMOKE, &error);
    launcher_stop();
    return ok ? STATUS_OK : message_refuse(command, &error);
}

int measuring_finish(const char *command, struct measurement *measurement, bool ok,
                     struct error *error)
{
    bool cancelled = launcher_cancelled();
    int signal_number = launcher_signal();
    bool is_empty_shard =
        ok && measurement->experiment->selection.shard_count && measurement->run->row_count == 0;
    bool restored = measurement_close(measurement);
    launcher_stop();
    if (is_empty_shard && restored && !cancelled) {
        puts("This shard is empty: there are more shards than baselines and inputs to deal out.");
        return STATUS_OK;
    }
    if (ok && cancelled)
        message_print(command, "interrupted; what was measured is kept in %s, and --resume goes on",
                      measurement->out);
    struct publish_totals totals;
    if (!ok || !publish_run(measurement->out, &totals, error))
        return message_refuse(command, error);
    if (!restored)
        return STATUS_CANNOT_RUN;
    if (cancelled)
        return signal_number ? STATUS_SIGNAL_BASE + signal_number : STATUS_CANNOT_RUN;
    if (totals.wrong || totals.failed)
        return STATUS_FAULT_FOUND;
    if (totals.compared == 0) {
        error_set(error, "nothing could be measured");
        return message_refuse(command, error);
    }
    return STATUS_OK;
}
