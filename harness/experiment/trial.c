/* Running a trial once, and judging what it did. */
#include "harness/experiment/trial.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "harness/base/duration.h"
#include "harness/base/environment.h"
#include "harness/base/files.h"
#include "harness/experiment/counts.h"
#include "harness/experiment/launcher.h"
#include "harness/experiment/likwid.h"
#include "harness/experiment/loader.h"
#include "harness/experiment/metering.h"
#include "harness/experiment/modelled.h"
#include "harness/experiment/progress.h"
#include "harness/experiment/sampling.h"

/* The statuses by which sh says that its command could not start, or was killed. */
enum {
    SHELL_FIRST_FAILURE = 126,
    SHELL_LAST_FAILURE = 128 + 64,
};

bool trial_is_active(const struct trial *trial)
{
    for (; trial; trial = trial->baseline)
        if (trial->row->status != RESULT_OK)
            return false;
    return true;
}

static bool printed_nothing(const struct output *output)
{
    struct stat status;
    return output->files.count == 0 && stat(output->stdout_path, &status) == 0 &&
           status.st_size == 0;
}

static bool ended_well(const struct trial *trial, const struct outcome *outcome)
{
    if (outcome->ending != ENDED_BY_EXIT || outcome->left_processes ||
        (outcome->code >= SHELL_FIRST_FAILURE && outcome->code <= SHELL_LAST_FAILURE))
        return false;
    /* Any other status is output. But a baseline that only complains has done no work to time. */
    return outcome->code == 0 || trial->baseline || !printed_nothing(&trial->output);
}

/* trial->output describes the run for as long as `pool` lives. */
static bool execute(struct pool *pool, struct workspace *workspace, struct trial *trial,
                    const struct job *job, struct attempt *attempt)
{
    if (trial->prepare.command && !step_run(workspace, &trial->prepare, &attempt->reason))
        return false;
    struct output_files before = output_survey(pool, &trial->output);
    struct outcome outcome;
    launcher_measure(job, &outcome, &attempt->readings);
    output_find_written(pool, &trial->output, before);
    trial->output.exit_status = outcome.code;
    if (!ended_well(trial, &outcome)) {
        step_explain(workspace, "the run", job, &outcome, &attempt->reason);
        return false;
    }
    const char *missing = trial->baseline ? NULL : output_missing(&trial->output);
    if (missing)
        return fail(&attempt->reason, "the run did not write its output %s", missing);
    return output_digest(&trial->output, &attempt->digest, &attempt->reason);
}

static const char *difference_from(struct workspace *workspace, const struct trial *reference,
                                   const struct trial *trial)
{
    struct error error;
    struct output_copy copy;
    if (!output_copy_make(workspace, &trial->output, &copy, &error))
        return "the output differs";
    const char *difference = output_copy_difference(&workspace->pool, &reference->copy, &copy);
    folder_remove(copy.folder);
    return difference;
}

/* NULL when the output is within the variant's tolerance. The row keeps the errors. */
static const char *excess_over_tolerance(struct workspace *workspace, struct trial *trial,
                                         uint64_t digest)
{
    if (trial->has_tolerated && digest == trial->tolerated_digest)
        return NULL;
    struct error error;
    struct output_copy copy;
    struct deviation deviation = {NAN, NAN};
    struct numeric_comparison comparison = {.tolerance = trial->variant->tolerance,
                                            .checksums = trial->app->checksums};
    const char *excess = output_copy_make(workspace, &trial->output, &copy, &error)
                             ? output_copy_excess(&workspace->pool, &trial->baseline->copy, &copy,
                                                  comparison, &deviation)
                             : pool_printf(&workspace->pool, "%s", error.message);
    folder_remove(copy.folder);
    if (isnan(deviation.largest))
        approximation_forget(trial->row);
    trial->has_unsaved_error |= approximation_record(trial->row, deviation);
    trial->has_tolerated = !excess;
    trial->tolerated_digest = digest;
    return excess;
}

/* NULL when the output is what it should be. */
static const char *find_fault(struct workspace *workspace, struct trial *trial, uint64_t digest)
{
    const struct trial *reference = trial->baseline ? trial->baseline : trial;
    if (trial->baseline && trial->row->approximation)
        return excess_over_tolerance(workspace, trial, digest);
    return digest == reference->digest ? NULL : difference_from(workspace, reference, trial);
}

static void settle(struct trial *trial, const struct attempt *attempt)
{
    if (attempt->status != RESULT_OK && !launcher_cancelled())
        run_row_set_status(trial->row, attempt->status, attempt->reason.message);
}

static void blame_unrepeatable(struct attempt *attempt, const char *difference)
{
    attempt->status = RESULT_FAILED;
    error_set(&attempt->reason,
              "the baseline's output changes from run to run (%s); leave such lines out with "
              "'ignore', or reset its files with 'prepare'",
              difference);
}

static void run_and_judge(struct workspace *workspace, struct trial *trial, size_t padding_bytes,
                          struct attempt *attempt);

/* A variant is wrong only if its baseline still says what it first said. */
static void judge(struct workspace *workspace, struct trial *trial, struct attempt *attempt)
{
    struct trial *baseline = trial->baseline;
    attempt->status = RESULT_OK;
    const char *difference = find_fault(workspace, trial, attempt->digest);
    if (!difference)
        return;
    if (!baseline || trial->row->noise_floor) {
        blame_unrepeatable(attempt, difference);
        settle(baseline ? baseline : trial, attempt);
        return;
    }
    struct attempt again;
    run_and_judge(workspace, baseline, strlen(trial->padding), &again);
    if (again.status == RESULT_OK) {
        attempt->status = RESULT_WRONG;
        error_set(&attempt->reason, "%s", difference);
    } else {
        attempt->status = RESULT_FAILED;
        attempt->reason = again.reason;
    }
}

static void run_and_judge(struct workspace *workspace, struct trial *trial, size_t padding_bytes,
                          struct attempt *attempt)
{
    memset(trial->padding, 'x', padding_bytes);
    trial->padding[padding_bytes] = '\0';
    struct pool pool = {0};
    attempt->status = RESULT_FAILED;
    if (execute(&pool, workspace, trial, &trial->job, attempt))
        judge(workspace, trial, attempt);
    settle(trial, attempt);
    pool_free(&pool);
}

/* A failure leaves likwid's metrics without a value, and the timed run as it is. */
static void repeat_under_likwid(struct workspace *workspace, const struct trial *trial,
                                struct readings *readings)
{
    static bool has_warned;
    struct error error;
    if ((!trial->prepare.command || step_run(workspace, &trial->prepare, &error)) &&
        likwid_measure(&trial->job, trial->output.exit_status, readings, &error))
        return;
    if (!has_warned && !launcher_cancelled())
        progress_say("warning: %s", error.message);
    has_warned = true;
}

void trial_time(struct workspace *workspace, struct trial *trial, size_t padding_bytes,
                struct attempt *attempt)
{
    run_and_judge(workspace, trial, padding_bytes, attempt);
    if (attempt->status != RESULT_OK)
        return;
    if (likwid_is_open())
        repeat_under_likwid(workspace, trial, &attempt->readings);
    metering_tally(&attempt->readings);
    for (size_t i = 0; trial->simulated && i < trial->simulated->count; i++)
        readings_add(&attempt->readings, trial->simulated->items[i].key,
                     trial->simulated->items[i].value);
    trial->simulated = NULL;
}

static void collect_counts(struct pool *pool, struct run *run, struct trial *trial,
                           const char *path)
{
    const struct run_row *row = trial->row;
    struct error error;
    if (!counts_read(path, &trial->row->functions, &error))
        run_add_note(run,
                     pool_printf(pool, "counts of %s on %s/%s", row->variant, row->app, row->input),
                     error.message, NULL);
}

void trial_count(struct workspace *workspace, struct run *run, struct trial *trial)
{
    struct pool pool = {0};
    const char *folder = workspace_new_path(workspace, "counting");
    const char *counts_path = path_join(&pool, folder, "counts.jsonl");
    struct step step = trial->run;
    step.environment = environment_copy(&pool, step.environment);
    environment_set(&pool, &step.environment, COUNTS_VARIABLE, counts_path);
    if (trial->variant->model)
        environment_set(&pool, &step.environment, PROFILE_VARIABLE, "1");
    if (trial->libraries.count > 0)
        loader_trace(&pool, &step.environment, folder);
    struct job job = step_job(&pool, workspace, &step);

    struct attempt attempt = {.status = RESULT_FAILED};
    int64_t started_ns = monotonic_ns();
    bool ok =
        folder_make(folder, &attempt.reason) && execute(&pool, workspace, trial, &job, &attempt);
    trial->cost_ns = (monotonic_ns() - started_ns) * (likwid_is_open() ? 2 : 1);
    ok = ok && loader_check_trace(folder, trial->libraries, &attempt.reason);
    if (ok && trial->is_baseline)
        ok = output_copy_make(workspace, &trial->output, &trial->copy, &attempt.reason);
    if (ok) {
        trial->digest = attempt.digest;
        collect_counts(&pool, run, trial, counts_path);
        judge(workspace, trial, &attempt);
    }
    if (ok && !trial->baseline && trial->output.exit_status != 0)
        progress_say("warning: %s/%s exits with status %d; make sure that it does its work",
                     trial->row->app, trial->row->input, trial->output.exit_status);
    settle(trial, &attempt);
    if (trial->variant->model && attempt.status == RESULT_OK)
        modelled_ask(workspace, trial, counts_path);
    folder_remove(folder);
    pool_free(&pool);
}

bool trial_repeat(struct workspace *workspace, struct trial *trial, struct words environment)
{
    struct pool pool = {0};
    struct step step = trial->run;
    step.environment = environment;
    struct job job = step_job(&pool, workspace, &step);
    struct attempt attempt = {0};
    bool ok = execute(&pool, workspace, trial, &job, &attempt) && attempt.digest == trial->digest;
    pool_free(&pool);
    return ok;
}

void trial_profile(struct workspace *workspace, struct trial *trial)
{
    struct pool pool = {0};
    const char *path = workspace_new_path(workspace, "profile");
    struct words environment = environment_copy(&pool, trial->run.environment);
    environment_set(&pool, &environment, COUNTS_VARIABLE, path);
    environment_set(&pool, &environment, PROFILE_VARIABLE, "1");
    if (trial_repeat(workspace, trial, environment)) {
        counts_add_profile(path, trial->row);
        json_t *shares = sampling_find_shares(workspace, trial);
        counts_add_shares(shares, trial->row);
        json_decref(shares);
    }
    remove(path);
    pool_free(&pool);
}
