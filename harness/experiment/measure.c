#include "harness/experiment/measure.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/alloc.h"
#include "harness/base/duration.h"
#include "harness/base/files.h"
#include "harness/base/layout.h"
#include "harness/experiment/launcher.h"
#include "harness/experiment/progress.h"
#include "harness/experiment/rounds.h"
#include "harness/experiment/schedule.h"
#include "harness/experiment/toolchain.h"
#include "harness/machine/describe.h"

enum {
    SMOKE_ROUNDS = 2
};

static char *read_commit(struct pool *pool)
{
    char *text = file_read(pool, pool_keep(pool, layout_path("share/memobench/commit")), 100, NULL);
    return text && *text ? alloc_printf("%s", strsep(&text, "\n")) : NULL;
}

static bool has_inputs(const struct experiment *experiment, struct error *error)
{
    for (size_t a = 0; a < experiment->app_count; a++) {
        const struct app *app = &experiment->apps[a];
        enum size size = app_size(app, experiment->size);
        size_t i = 0;
        while (i < app->input_count && app->inputs[i].size != size)
            i++;
        if (i == app->input_count)
            return fail(error, "the app '%s' has no input of size %s; try --size %s", app->name,
                        size_names[experiment->size], size_names[app->inputs[0].size]);
    }
    return true;
}

bool measurement_open(struct measurement *measurement, struct error *error)
{
    const struct experiment *experiment = measurement->experiment;
    if (!has_inputs(experiment, error) ||
        !workspace_open(&measurement->workspace, measurement->out, experiment->threads, error))
        return false;
    struct run *run = measurement->run = run_new(experiment->name);
    run->commit = read_commit(&measurement->workspace.pool);
    run->seed = experiment->seed >= 0 ? experiment->seed : (monotonic_ns() ^ getpid()) & INT32_MAX;
    run->smoke = measurement->smoke;
    json_object_update_new(run->experiment, experiment_json(experiment));
    machine_describe(run->machine);
    toolchain_describe(&measurement->workspace, experiment, run->toolchain);
    measurement->folder = run_folder_create(measurement->out, run, error);
    return measurement->folder != NULL;
}

/* Fixes the number of rounds, once and before any sample, and says what it will take. */
static unsigned plan_rounds(const struct measurement *measurement, struct plan *plan,
                            unsigned fixed_rounds)
{
    int64_t round_ns = plan_round_ns(plan);
    int64_t available_ns = measurement->deadline_ns - monotonic_ns();
    unsigned rounds = fixed_rounds ? fixed_rounds : schedule_rounds(available_ns, round_ns);
    size_t active = 0;
    for (struct group *group = plan->groups; group < plan->groups + plan->group_count; group++) {
        for (struct trial *trial = group->trials; trial < group->trials + group->trial_count;
             trial++) {
            trial->row->rounds = trial_is_active(trial) ? rounds : 0;
            active += trial_is_active(trial);
        }
    }
    if (active == 0)
        return 0;
    bool overruns = !fixed_rounds && round_ns * rounds > available_ns;
    progress_say("%u rounds of %zu runs will take about %s%s", rounds, active,
                 duration_format(round_ns * rounds).text,
                 overruns ? ": more than the budget, but fewer rounds prove too little" : "");
    return rounds;
}

bool measurement_run(struct measurement *measurement, struct error *error)
{
    const char *inherited = getenv("LD_PRELOAD");
    if (inherited && *inherited)
        progress_say("warning: LD_PRELOAD is set, so the baselines load %s too", inherited);

    struct run *run = measurement->run;
    struct plan plan = {.workspace = &measurement->workspace, .run = run};
    unsigned rounds = measurement->smoke ? SMOKE_ROUNDS : (unsigned)measurement->experiment->rounds;
    plan_make(&plan, measurement->experiment);
    plan_pilot(&plan, rounds ? rounds : MIN_ROUNDS, measurement->deadline_ns);
    rounds = launcher_cancelled() ? 0 : plan_rounds(measurement, &plan, rounds);
    bool ok = run_folder_save(measurement->folder, run, error) &&
              rounds_run(&plan, rounds, measurement->folder, error);
    progress_clear();
    run->finished = ok && !launcher_cancelled();
    return ok && run_folder_save(measurement->folder, run, error);
}

void measurement_close(struct measurement *measurement)
{
    if (measurement->folder)
        run_folder_close(measurement->folder);
    if (measurement->run)
        run_free(measurement->run);
    workspace_close(&measurement->workspace);
}
