#include "harness/experiment/measure.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/alloc.h"
#include "harness/base/duration.h"
#include "harness/base/files.h"
#include "harness/base/layout.h"
#include "harness/claims/claims_file.h"
#include "harness/experiment/emulator.h"
#include "harness/experiment/launcher.h"
#include "harness/experiment/leftovers.h"
#include "harness/experiment/progress.h"
#include "harness/experiment/rounds.h"
#include "harness/experiment/schedule.h"
#include "harness/experiment/toolchain.h"
#include "harness/experiment/tree.h"
#include "harness/machine/describe.h"
#include "harness/machine/pinning.h"
#include "harness/results/output_file.h"

enum {
    SIMULATION_SHARE = 5 /* a fifth of the budget */
};

static char *read_commit(struct pool *pool)
{
    char *text = file_read(pool, pool_keep(pool, layout_path("share/memobench/commit")), 100, NULL);
    return text && *text && *text != '\n' ? alloc_printf("%s", strsep(&text, "\n")) : NULL;
}

static bool fail_changed(const struct measurement *measurement, struct error *error)
{
    return fail(error, "cannot resume %s: %s; undo the change, or start afresh in another folder",
                measurement->out, error->message);
}

static bool lock_folder(struct measurement *measurement, struct error *error)
{
    return measurement->folder_lock >= 0 ||
           leftovers_lock(measurement->out, &measurement->folder_lock) ||
           fail(error, "%s holds a run that is still going on", measurement->out);
}

/* A resumed run takes the earlier scratch folder's path, which programs may have built in. */
static bool open_workspace(struct measurement *measurement, struct error *error)
{
    const struct experiment *experiment = measurement->experiment;
    struct workspace *workspace = &measurement->workspace;
    const char *earlier = measurement->resume.scratch;
    if (earlier)
        leftovers_remove_beside(earlier);
    if (!workspace_open_at(workspace, earlier, measurement->out, experiment->threads, error))
        return false;
    measurement->scratch_lock = leftovers_claim_scratch(workspace->folder);
    leftovers_remove_beside(workspace->folder);
    if (measurement->resumes)
        workspace->logs_kept =
            (unsigned)path_glob(&workspace->pool, measurement->out, "logs/*").count;
    return tree_enter(workspace, measurement->tree ? measurement->tree : experiment->tree,
                      experiment->prefix, error);
}

/* Sides that are measured together share one pinning. */
static bool pin(struct measurement *measurement, struct error *error)
{
    const struct experiment *experiment = measurement->experiment;
    struct pin_request request = {.pin = measurement->pin,
                                  .frequency_khz = experiment->frequency_khz,
                                  .cpus = experiment->cpus,
                                  .threads = experiment->threads};
    if (!pinning_cpus() && !pinning_begin(&request, error))
        return false;
    pinning_place_threads(&measurement->workspace.pool, &measurement->workspace.environment);
    return true;
}

static void describe(struct measurement *measurement)
{
    const struct experiment *experiment = measurement->experiment;
    struct run *run = measurement->run = run_new(experiment->name);
    run->commit = read_commit(&measurement->workspace.pool);
    run->seed = experiment->seed >= 0 ? experiment->seed : (monotonic_ns() ^ getpid()) & INT32_MAX;
    run->smoke = measurement->smoke;
    if (emulator_prefix())
        run->emulator = alloc_printf("%s", emulator_prefix());
    json_object_update_new(run->experiment, experiment_json(experiment));
    machine_describe(run->machine);
    pinning_describe(run);
    toolchain_describe(&measurement->workspace, experiment, run->toolchain);
}

static bool reopen(struct measurement *measurement, struct error *error)
{
    struct results *earlier = measurement->resume.earlier;
    if (!resume_check_description(&measurement->resume, measurement->experiment, measurement->run,
                                  error))
        return fail_changed(measurement, error);
    if (earlier->run->finished) {
        progress_say("the rounds in %s are finished already", measurement->out);
        run_free(measurement->run);
        measurement->run = earlier->run;
    }
    measurement->folder = run_folder_reopen(measurement->out, error);
    return measurement->folder != NULL;
}

bool measurement_open(struct measurement *measurement, struct error *error)
{
    measurement->opened = true;
    measurement->folder_lock = measurement->scratch_lock = -1;
    if (!plan_check(measurement->experiment, error) || !lock_folder(measurement, error) ||
        (measurement->resumes && !resume_read(&measurement->resume, measurement->out, error)) ||
        !open_workspace(measurement, error) || !pin(measurement, error))
        return false;
    describe(measurement);
    if (measurement->resume.earlier)
        return reopen(measurement, error);
    if (!folder_make(measurement->out, error) || !lock_folder(measurement, error))
        return false;
    measurement->folder = run_folder_create(measurement->out, measurement->run, error);
    return measurement->folder &&
           claims_file_write(measurement->out, measurement->experiment->claims, error);
}

static size_t give_rounds(struct plan *plan, unsigned rounds)
{
    size_t active = 0;
    for (struct group *group = plan->groups; group < plan->groups + plan->group_count; group++) {
        for (struct trial *trial = group->trials; trial < group->trials + group->trial_count;
             trial++) {
            trial->row->rounds = trial_is_active(trial) ? rounds : 0;
            active += trial_is_active(trial);
        }
    }
    return active;
}

/* Fixes the number of rounds, once and before any sample, and says what it will take. */
static unsigned plan_rounds(struct measurement *sides, size_t count, unsigned fixed_rounds)
{
    int64_t round_ns = 0, available_ns = sides->deadline_ns - monotonic_ns();
    for (size_t i = 0; i < count; i++)
        round_ns += plan_round_ns(&sides[i].plan);
    unsigned rounds = fixed_rounds ? fixed_rounds : schedule_rounds(available_ns, round_ns);
    size_t active = 0;
    for (size_t i = 0; i < count; i++)
        active += give_rounds(&sides[i].plan, rounds);
    if (active == 0)
        return 0;
    bool overruns = !fixed_rounds && round_ns * rounds > available_ns;
    progress_say("%u rounds of %zu runs will take about %s%s", rounds, active,
                 duration_format(round_ns * rounds).text,
                 overruns ? ": more than the budget, but fewer rounds prove too little" : "");
    return rounds;
}

static bool prepare(struct measurement *side, unsigned least_rounds, struct error *error)
{
    if (!tree_set_up(&side->workspace, side->experiment->setup, error) && !launcher_cancelled()) {
        if (!side->may_fail_setup)
            return false;
        progress_say("warning: in the base, %s", error->message);
        run_add_note(side->run, "setup", error->message, NULL);
    }
    side->plan = (struct plan){.workspace = &side->workspace, .run = side->run};
    if (resume_has_plan(&side->resume))
        side->plan.earlier = side->resume.earlier;
    plan_make(&side->plan, side->experiment);
    metering_open(&side->experiment->meters, pinning_cpus(), &side->workspace, side->run);
    bool may_simulate = meter_chosen(&side->experiment->meters, METER_CACHEGRIND);
    int64_t simulation_ns = may_simulate ? side->experiment->budget_ns / SIMULATION_SHARE : 0;
    plan_pilot(&side->plan, least_rounds, side->deadline_ns - simulation_ns);
    if (!resume_has_every_row(&side->resume))
        metering_simulate(&side->plan, simulation_ns);
    return true;
}

static bool save_all(struct measurement *sides, size_t count, struct error *error)
{
    for (size_t i = 0; i < count; i++)
        if (!run_folder_save(sides[i].folder, sides[i].run, error))
            return false;
    return true;
}

bool measurement_run_together(struct measurement *sides, size_t count, struct error *error)
{
    if (sides->run->finished)
        return true;
    const char *inherited = getenv("LD_PRELOAD");
    if (inherited && *inherited)
        progress_say("warning: LD_PRELOAD is set, so the baselines load %s too", inherited);

    unsigned rounds = sides->smoke ? SMOKE_ROUNDS : (unsigned)sides->experiment->rounds;
    for (size_t i = 0; i < count; i++)
        if (!prepare(&sides[i], rounds ? rounds : MIN_ROUNDS, error))
            return false;
    if (!sides->plan.earlier)
        rounds = launcher_cancelled() ? 0 : plan_rounds(sides, count, rounds);
    else if (launcher_cancelled())
        return true;
    else if (!resume_adopt(&sides->resume, &sides->plan, &rounds, error))
        return fail_changed(sides, error);
    bool ok = (count > 1 || resume_record(&sides->plan, error)) && save_all(sides, count, error) &&
              rounds_run(sides, count, rounds, error);
    progress_clear();
    for (size_t i = 0; i < count; i++) {
        metering_close(sides[i].run);
        sides[i].run->finished = ok && !launcher_cancelled();
    }
    ok = ok && save_all(sides, count, error);
    if (ok && sides->run->finished)
        resume_forget(sides->out);
    return ok;
}

bool measurement_run(struct measurement *measurement, struct error *error)
{
    return measurement_run_together(measurement, 1, error);
}

bool measurement_close(struct measurement *measurement)
{
    if (!measurement->opened)
        return true;
    struct error error;
    if (measurement->run)
        metering_close(measurement->run);
    bool restored = pinning_end(&error);
    if (!restored)
        progress_say("memobench: %s", error.message);
    run_folder_close(measurement->folder);
    if (!measurement->resume.earlier || measurement->run != measurement->resume.earlier->run)
        run_free(measurement->run);
    resume_release(&measurement->resume);
    workspace_close(&measurement->workspace);
    if (measurement->scratch_lock >= 0)
        close(measurement->scratch_lock);
    if (measurement->folder_lock >= 0)
        close(measurement->folder_lock);
    return restored;
}
