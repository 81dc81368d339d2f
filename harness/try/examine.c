#include "harness/try/examine.h"

#include <stdio.h>
#include <string.h>

#include "harness/base/duration.h"
#include "harness/base/files.h"
#include "harness/base/layout.h"
#include "harness/experiment/counts.h"
#include "harness/experiment/experiment.h"
#include "harness/experiment/launcher.h"
#include "harness/experiment/schedule.h"
#include "harness/try/census.h"
#include "harness/try/costs.h"
#include "harness/try/obstacles.h"

enum {
    MOST_PAIRS = 60, /* enough to settle 2% on a quiet machine */
    RUNS_KEPT_FOR_PAIRS = 2 * FEWEST_PAIRS_FOR_INTERVAL + 4
};

struct examination {
    struct try_runner *runner;
    struct try_findings *findings;
    struct words memoized;
    struct try_run first; /* plain */
    int64_t run_ns;       /* with --prepare and the comparison */
};

static void note(struct try_runner *runner, struct try_findings *findings, const char *text)
{
    words_add(&runner->pool, &findings->notes, text);
}

/* The time of a command that fails is that of its error message. */
static bool check_success(struct try_runner *runner, const struct try_run *run)
{
    struct error *error = &runner->error;
    if (runner->failed)
        return false;
    if (run->outcome.ending == ENDED_CANCELLED)
        return fail(error, "interrupted before the first run ended, so nothing is known");
    if (run->outcome.ending == ENDED_TIMEOUT)
        return fail(error, "one run takes over the budget of %s; raise --budget, or use --once",
                    duration_format(runner->budget_ns).text);
    if (run->outcome.code != 0)
        return fail(error, "the command fails, with %s %d. %.1000s",
                    run->outcome.ending == ENDED_BY_EXIT ? "exit status" : "signal",
                    run->outcome.code, try_last_errors(runner));
    return !run->missing_output ||
           fail(error, "--outputs: the command wrote no '%s'", run->missing_output);
}

static bool has_time_to_spare(const struct examination *exam)
{
    return try_left_ns(exam->runner) > RUNS_KEPT_FOR_PAIRS * exam->run_ns;
}

/* A wrong hit need not reach the output, so hits are computed again too. */
static bool finds_wrong_hit(struct examination *exam, struct words environment, bool *ended)
{
    struct try_run run;
    *ended = try_run(exam->runner, try_setting(exam->runner, environment, "MEMO_VERIFY", "1"),
                     try_left_ns(exam->runner) / 2, &run);
    return strstr(try_last_errors(exam->runner), "MEMO_VERIFY: ") != NULL;
}

static void turn_strict(struct examination *exam, const char *evidence)
{
    exam->memoized = try_setting(exam->runner, exam->memoized, "MEMO_STRICT", "1");
    exam->findings->needs_strict = true;
    note(exam->runner, exam->findings, evidence);
}

/* With `direct`, for `adaptive` may step aside in this run and hit in the next. */
static void check_rounding(struct examination *exam)
{
    const char *direct = "lib/libmemo-direct.so";
    bool is_built = path_exists(pool_keep(&exam->runner->pool, layout_path(direct))), ended;
    struct words checked = is_built ? try_preloading(exam->runner, direct) : exam->memoized;
    if (!finds_wrong_hit(exam, checked, &ended))
        return;
    struct words strict = try_setting(exam->runner, checked, "MEMO_STRICT", "1");
    exam->findings->wrong_hit = finds_wrong_hit(exam, strict, &ended) || !ended;
    if (!exam->findings->wrong_hit)
        turn_strict(exam,
                    "The program changes the rounding mode or flush-to-zero behind the library's "
                    "back, and gets wrong results without MEMO_STRICT=1. All figures are with it.");
}

/* Also true if the run is cut short, which shows no difference. */
static bool plain_run_agrees(struct examination *exam)
{
    struct try_run run;
    if (try_run(exam->runner, exam->runner->environment, INT64_MAX, &run))
        exam->findings->varies |= run.digest != exam->first.digest;
    return !exam->findings->varies;
}

/* MEMO_VERIFY goes unheard if the command redirects standard error, or there was no time for it. */
static bool strict_mends_output(struct examination *exam, const char *counts_path)
{
    struct try_runner *runner = exam->runner;
    struct words strict = try_setting(runner, exam->memoized, "MEMO_STRICT", "1");
    struct try_run run;
    return !exam->findings->needs_strict && !exam->findings->wrong_hit && plain_run_agrees(exam) &&
           try_run(runner, try_counting(runner, strict, counts_path), INT64_MAX, &run) &&
           run.digest == exam->first.digest;
}

static void count(struct examination *exam)
{
    struct try_runner *runner = exam->runner;
    struct try_findings *findings = exam->findings;
    const char *path = try_scratch_path(runner, "counts");
    struct try_run run;
    if (!try_run(runner, try_counting(runner, exam->memoized, path), INT64_MAX, &run))
        return;
    try_inspect_run(runner, findings);
    if (findings->unloadable)
        return;
    findings->differs = run.digest != exam->first.digest;
    const char *strict_path = try_scratch_path(runner, "strict-counts");
    if (findings->differs && strict_mends_output(exam, strict_path)) {
        turn_strict(exam, "The output differed without MEMO_STRICT=1 and agreed with it, as when a "
                          "program changes the rounding mode unseen. All figures are with it.");
        findings->differs = false;
        path = strict_path;
    }
    try_take_census(runner, try_left_ns(runner) / 2, findings);
    try_read_hits(runner, path, findings);
}

static bool run_pair(struct examination *exam, uint64_t seed, unsigned round, double *wall_ns)
{
    struct try_runner *runner = exam->runner;
    const char *padding = pool_printf(&runner->pool, "%0*d", (int)schedule_padding(seed, round), 0);
    size_t order[2];
    schedule_order(seed, round, "", "", order, 2);
    for (size_t i = 0; i < 2; i++) {
        bool is_memoized = order[i];
        struct words environment = is_memoized ? exam->memoized : runner->environment;
        struct try_run run;
        if (!try_run(runner, try_setting(runner, environment, "MEMOBENCH_PADDING", padding),
                     INT64_MAX, &run))
            return false;
        *(is_memoized ? &exam->findings->differs : &exam->findings->varies) |=
            run.digest != exam->first.digest;
        wall_ns[is_memoized] = (double)run.wall_ns;
    }
    return true;
}

/* The number is fixed beforehand: only the budget and Ctrl-C end the pairs early. */
static void time_pairs(struct examination *exam)
{
    struct try_findings *findings = exam->findings;
    int64_t fitting = try_left_ns(exam->runner) / 10 * 9 / (2 * exam->run_ns);
    int64_t most = findings->differs || findings->wrong_hit ? MIN_ROUNDS : MOST_PAIRS;
    unsigned planned = (unsigned)(fitting < 1 ? 1 : fitting < most ? fitting : most);
    fprintf(stderr, "Timing %u pairs of runs: about %s.\n", planned,
            duration_format(2 * exam->run_ns * planned).text);
    double ratios[MOST_PAIRS], plain_ns[MOST_PAIRS], wall_ns[2];
    uint64_t seed = (uint64_t)monotonic_ns();
    unsigned pairs = 0;
    for (; pairs < planned && run_pair(exam, seed, pairs, wall_ns); pairs++) {
        plain_ns[pairs] = wall_ns[0];
        ratios[pairs] = wall_ns[0] / wall_ns[1];
    }
    /* Output that holds the date may have moved on after the last plain run. */
    if (findings->differs && !findings->varies && !launcher_cancelled())
        plain_run_agrees(exam);
    findings->pairs = pairs;
    findings->compared = pairs > 0;
    findings->ratio = estimate_median(ratios, pairs);
    if (pairs)
        findings->plain_ns = estimate_median(plain_ns, pairs).median;
}

bool try_measure(struct try_runner *runner, struct try_findings *findings)
{
    struct examination exam = {.runner = runner, .findings = findings};
    exam.memoized = try_preloading(runner, TRY_LIBRARY);
    int64_t started_ns = monotonic_ns();
    try_run(runner, runner->environment, INT64_MAX, &exam.first);
    if (!check_success(runner, &exam.first))
        return false;
    exam.run_ns = monotonic_ns() - started_ns;
    findings->plain_ns = (double)exam.first.wall_ns;
    findings->has_output = exam.first.has_output;
    if (exam.first.outcome.left_processes)
        note(runner, findings, "Processes outlived the command. They were ended, and not timed.");
    if (has_time_to_spare(&exam))
        check_rounding(&exam);
    else
        note(runner, findings,
             "The budget left no time to check hits or to find shares of the time.");
    count(&exam);
    if (findings->unloadable)
        return true;
    if (findings->recorded && json_object_size(findings->functions) && has_time_to_spare(&exam))
        try_find_shares(runner, exam.memoized, (double)exam.first.outcome.observation.cpu_ns,
                        findings);
    if (!launcher_cancelled() && !runner->failed && try_left_ns(runner) > 0)
        time_pairs(&exam);
    return !runner->failed;
}

bool try_once(struct try_runner *runner, struct try_findings *findings)
{
    const char *path = try_scratch_path(runner, "counts");
    struct words environment = try_counting(runner, try_preloading(runner, TRY_LIBRARY), path);
    struct try_run run;
    if (try_run(runner, try_setting(runner, environment, "MEMO_PROFILE", "1"), INT64_MAX, &run))
        try_inspect_run(runner, findings);
    if (findings->unloadable)
        return true;
    json_t *profile = NULL;
    if (!check_success(runner, &run) || !counts_read(path, &profile, &runner->error))
        return false;
    try_model(runner, profile, &run, findings);
    json_decref(profile);
    note(runner, findings,
         "--once cannot count the calls of a process that ends by _exit, as workers often do.");
    return true;
}
