#include "harness/experiment/simulation.h"

#include <math.h>
#include <string.h>

#include "harness/base/duration.h"
#include "harness/base/environment.h"
#include "harness/base/files.h"
#include "harness/base/shell.h"
#include "harness/experiment/counts.h"
#include "harness/experiment/launcher.h"
#include "harness/experiment/progress.h"
#include "harness/meters/cachegrind.h"

#define NEAR_HIT_RATE 0.10
#define VALGRIND_START_NS (NS_PER_SECOND / 2)
#define SMOKE_ALLOWANCE_NS (2 * NS_PER_SECOND)

enum {
    SLOWDOWN = 50,      /* of a program under cachegrind, as a guess */
    MOST_SLOWDOWN = 400 /* after which it is given up */
};

struct simulation {
    struct plan *plan;
    const char *valgrind;
    int64_t deadline_ns;
    bool has_figures;
};

static bool takes_part(const struct trial *trial)
{
    return trial_is_active(trial) && !trial->row->noise_floor && !trial->variant->model &&
           !launcher_cancelled();
}

/* NAN where nothing was counted. */
static double hit_rate(json_t *functions)
{
    const char *name;
    json_t *counts;
    double calls = 0, hits = 0;
    json_object_foreach(functions, name, counts)
    {
        calls += json_number_value(json_object_get(counts, "calls"));
        hits += json_number_value(json_object_get(counts, "hits"));
    }
    return calls > 0 ? hits / calls : NAN;
}

static double take_hit_rate(const char *path)
{
    json_t *functions = NULL;
    struct error ignored; /* the counting run has said so already */
    double rate = counts_read(path, &functions, &ignored) ? hit_rate(functions) : NAN;
    json_decref(functions);
    return rate;
}

static void put_under_valgrind(struct pool *pool, const char *valgrind, const char *folder,
                               struct job *job)
{
    struct words arguments = {0}, options = cachegrind_options(pool, folder);
    words_add(pool, &arguments, valgrind);
    for (size_t i = 0; i < options.count; i++)
        words_add(pool, &arguments, options.items[i]);
    words_add(pool, &arguments, job->program);
    for (const char *const *argument = job->arguments + 1; *argument; argument++)
        words_add(pool, &arguments, *argument);
    job->program = valgrind;
    job->arguments = arguments.items;
}

/* One untimed run on `input`, under valgrind unless that is NULL. It gives either a hit rate or
 * readings, never both: counting sends every call down a slower path, with other misses. */
static bool run_once(struct workspace *workspace, const struct group *group,
                     const struct trial *timed, const struct input *input, const char *valgrind,
                     double *rate, struct readings *readings, struct error *error)
{
    struct trial trial = {.app = timed->app, .variant = timed->variant};
    const struct staged_input *staged = stock_input(group->stock, input, error);
    const char *folder = workspace_new_path(workspace, "simulation");
    if (!staged ||
        !trial_setup(workspace, &trial, stock_build(group->stock, timed->variant), staged, error) ||
        (trial.prepare.command && !step_run(workspace, &trial.prepare, error)) ||
        !folder_make(folder, error))
        return false;
    struct pool *pool = &workspace->pool;
    const char *counts_path = path_join(pool, folder, "counts.jsonl");
    if (rate)
        environment_set(pool, &trial.run.environment, COUNTS_VARIABLE, counts_path);
    trial.run.timeout_ns = 30 * NS_PER_SECOND + MOST_SLOWDOWN * timed->cost_ns;
    struct job job = step_job(pool, workspace, &trial.run);
    if (valgrind)
        put_under_valgrind(pool, valgrind, folder, &job);
    struct outcome outcome;
    launcher_run(&job, &outcome);

    const char *complaint = cachegrind_complaint(pool, folder);
    bool ok = !complaint && outcome.ending == ENDED_BY_EXIT && !outcome.left_processes &&
              outcome.code == timed->output.exit_status;
    if (complaint)
        error_set(error, "%s", complaint);
    else if (!ok)
        step_explain(workspace, "the run under valgrind", &job, &outcome, error);
    else if (rate)
        *rate = take_hit_rate(counts_path);
    else
        ok = cachegrind_read(folder, readings, error);
    folder_remove(folder);
    return ok;
}

static int64_t expected_ns(const struct group *group)
{
    int64_t total_ns = 0;
    for (const struct trial *trial = group->trials; trial < group->trials + group->trial_count;
         trial++)
        if (takes_part(trial))
            total_ns += (VALGRIND_START_NS + SLOWDOWN * trial->cost_ns) *
                        (isnan(hit_rate(trial->row->functions)) ? 1 : 2);
    return total_ns;
}

/* The `test` input of the same name, if every variant hits about as often on it. */
static const struct input *find_stand_in(struct workspace *workspace, const struct group *group)
{
    const struct input *input = group->app->inputs, *end = input + group->app->input_count;
    while (input < end &&
           (input->size != SIZE_TEST || strcmp(input->name, group->input->name) != 0))
        input++;
    if (input == end || input == group->input)
        return input == end ? NULL : input;
    for (const struct trial *trial = group->trials; trial < group->trials + group->trial_count;
         trial++) {
        double timed_rate = hit_rate(trial->row->functions), rate = NAN;
        struct error ignored;
        if (takes_part(trial) && !isnan(timed_rate) &&
            !(run_once(workspace, group, trial, input, NULL, &rate, NULL, &ignored) &&
              fabs(rate - timed_rate) <= NEAR_HIT_RATE))
            return NULL;
    }
    return input;
}

static void note_gap(struct plan *plan, const struct group *group, const char *variant,
                     const char *reason, const char *remedy)
{
    if (!launcher_cancelled())
        run_add_note(plan->run,
                     pool_printf(&plan->workspace->pool, "simulated cache misses of %s/%s%s%s",
                                 group->app->name, group->input->name, *variant ? ", " : "",
                                 variant),
                     reason, remedy);
}

static void simulate_trial(struct simulation *simulation, const struct group *group,
                           struct trial *trial, const struct input *input)
{
    struct workspace *workspace = simulation->plan->workspace;
    struct readings all = {0};
    struct error error;
    double timed_rate = hit_rate(trial->row->functions), rate = NAN;
    progress_show("simulating caches: %s/%s, %s", group->app->name, input->name,
                  trial->row->variant);
    if (!run_once(workspace, group, trial, input, simulation->valgrind, NULL, &all, &error) ||
        (!isnan(timed_rate) &&
         !run_once(workspace, group, trial, input, simulation->valgrind, &rate, NULL, &error))) {
        note_gap(simulation->plan, group, trial->row->variant, error.message,
                 "measure on a machine with a PMU");
        return;
    }
    const struct run *run = simulation->plan->run;
    trial->simulated = pool_zeroed(&workspace->pool, 1, sizeof *trial->simulated);
    for (size_t i = 0; i < all.count; i++)
        for (size_t m = 0; m < run->metric_count; m++)
            if (strcmp(run->metrics[m].key, all.items[i].key) == 0)
                readings_add(trial->simulated, all.items[i].key, all.items[i].value);
    json_t *label = trial->row->simulation = json_pack("{s:s}", "size", size_names[input->size]);
    if (!isnan(rate))
        json_object_set_new(label, "hit_rate", json_real(rate));
    if (!isnan(timed_rate))
        json_object_set_new(label, "timed_hit_rate", json_real(timed_rate));
    simulation->has_figures = true;
}

static void simulate_group(struct simulation *simulation, struct group *group,
                           const struct input *input)
{
    for (struct trial *trial = group->trials; trial < group->trials + group->trial_count; trial++)
        if (takes_part(trial) && (!trial->baseline || trial->baseline->simulated))
            simulate_trial(simulation, group, trial, input);
}

/* False if it is left for later. Until some figures exist, a stand-in runs whatever the time. */
static bool try_cheaply(struct simulation *simulation, struct group *group)
{
    int64_t left_ns = simulation->deadline_ns - monotonic_ns();
    if (left_ns <= 0 && simulation->has_figures)
        return false;
    const struct input *input =
        expected_ns(group) < left_ns / (int64_t)simulation->plan->group_count
            ? group->input
            : find_stand_in(simulation->plan->workspace, group);
    if (input)
        simulate_group(simulation, group, input);
    return input != NULL;
}

void simulation_run(struct plan *plan, int64_t allowance_ns)
{
    struct workspace *workspace = plan->workspace;
    struct simulation simulation = {
        .plan = plan,
        .valgrind = shell_find_program(&workspace->pool, "valgrind", workspace->environment, "/"),
        .deadline_ns = monotonic_ns() + (plan->run->smoke ? SMOKE_ALLOWANCE_NS : allowance_ns)};
    if (!simulation.valgrind) {
        run_add_note(plan->run, "simulated cache misses", "valgrind is not installed",
                     "sudo apt-get install valgrind");
        return;
    }
    cachegrind_declare(plan->run);
    json_object_set_new(plan->run->meters, "simulated caches",
                        json_string("cachegrind, with " CACHEGRIND_CACHES
                                    "; it has no prefetcher, and decides no claim"));
    bool *done = pool_zeroed(&workspace->pool, plan->group_count, sizeof *done);
    for (int headline = 1; headline >= 0; headline--)
        for (size_t i = 0; i < plan->group_count; i++)
            if (plan->groups[i].is_headline == headline)
                done[i] = expected_ns(&plan->groups[i]) == 0 ||
                          try_cheaply(&simulation, &plan->groups[i]);

    for (int headline = 1; headline >= 0; headline--) {
        for (size_t i = 0; i < plan->group_count; i++) {
            struct group *group = &plan->groups[i];
            if (done[i] || group->is_headline != headline)
                continue;
            if (expected_ns(group) < simulation.deadline_ns - monotonic_ns())
                simulate_group(&simulation, group, group->input);
            else
                note_gap(plan, group, "", "no input with a like hit rate fitted the time",
                         "raise --budget, or add a like input of size test and the same name");
        }
    }
}
