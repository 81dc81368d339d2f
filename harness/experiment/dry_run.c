#include "harness/experiment/dry_run.h"

#include "harness/base/duration.h"
#include "harness/experiment/plan.h"
#include "harness/experiment/tree.h"

static size_t print_group(const struct group *group)
{
    const struct app *app = group->app;
    printf("%s/%s%s\n", app->name, group->input->name,
           group->is_headline ? "" : " (if the budget allows)");
    if (app->prebuilt)
        printf("  prebuilt: %s\n", app->prebuilt);
    else if (app->build)
        printf("  build: %s\n", app->build);
    printf("  run:   %s%s%s\n", app->run, group->input->args ? " " : "",
           group->input->args ? group->input->args : "");
    size_t active = 0;
    for (size_t i = 0; i < group->trial_count; i++) {
        const struct run_row *row = group->trials[i].row;
        printf("    %s", row->variant);
        if (row->baseline)
            printf(", against %s", row->baseline);
        if (row->status != RESULT_OK)
            printf(": skipped: %s", row->reason);
        putchar('\n');
        active += row->status == RESULT_OK;
    }
    return active;
}

static void print_plan(const struct plan *plan, const struct experiment *experiment, bool smoke)
{
    if (experiment->setup)
        printf("setup: %s\n", experiment->setup);
    for (size_t i = 0; i < experiment->analyses.count; i++)
        printf("analysis of each input: %s\n", experiment->analyses.items[i].name);
    size_t active = 0;
    for (size_t i = 0; i < plan->group_count; i++)
        active += print_group(&plan->groups[i]);
    long long rounds = smoke ? SMOKE_ROUNDS : experiment->rounds;
    printf("%zu rows, %zu of them skipped; ", plan->run->row_count, plan->run->row_count - active);
    if (rounds)
        printf("%lld rounds: %lld timed runs\n", rounds, rounds * (long long)active);
    else
        printf("as many rounds as fit in %s: at least %zu timed runs\n",
               duration_format(experiment->budget_ns).text, MIN_ROUNDS * active);
}

bool dry_run(const struct experiment *experiment, bool smoke, struct error *error)
{
    struct workspace workspace = {0};
    struct plan plan = {.workspace = &workspace, .run = run_new(experiment->name)};
    bool ok = plan_check(experiment, error) &&
              workspace_open(&workspace, NULL, experiment->threads, error) &&
              tree_enter(&workspace, experiment->tree, experiment->prefix, error);
    if (ok) {
        plan_make(&plan, experiment);
        print_plan(&plan, experiment, smoke);
    }
    run_free(plan.run);
    workspace_close(&workspace);
    return ok;
}
