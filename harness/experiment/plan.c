#include "harness/experiment/plan.h"

#include "harness/base/alloc.h"
#include "harness/base/duration.h"
#include "harness/experiment/counts.h"
#include "harness/experiment/launcher.h"
#include "harness/experiment/progress.h"

/* Counting and cold caches add little to a longer run, so its counting run serves as its pilot. */
#define SECOND_PILOT_BELOW_NS (NS_PER_SECOND / 10)

enum {
    MAX_ROWS = 100000, /* of one command: three short lists can multiply to a billion */
};

static struct trial *append_trial(struct plan *plan, struct group *group,
                                  const struct variant *variant, const char *name,
                                  struct trial *baseline)
{
    struct trial *trial = &group->trials[group->trial_count++];
    trial->app = group->app;
    trial->variant = variant;
    trial->baseline = baseline;
    trial->row = run_add_row(plan->run, group->app->name, group->input->name, name,
                             baseline ? baseline->variant->name : NULL);
    if (variant->model)
        trial->row->basis = alloc_printf("modelled");
    const char *obstacle = stock_obstacle(group->stock, variant);
    if (!obstacle)
        obstacle = stock_input_lack(group->stock, group->input);
    if (obstacle && !launcher_cancelled())
        run_row_set_status(trial->row, RESULT_SKIPPED, obstacle);
    return trial;
}

static void add_noise_floor(struct plan *plan, struct group *group, struct trial *baseline)
{
    if (baseline->is_baseline)
        return;
    baseline->is_baseline = true;
    if (baseline->row->status != RESULT_OK)
        return;
    /* No name that a config gives holds a slash. */
    const char *name = pool_printf(&plan->workspace->pool, "%s (A/A)", baseline->variant->name);
    append_trial(plan, group, baseline->variant, name, baseline)->row->noise_floor = true;
}

static struct trial *find_trial(struct group *group, const struct variant *variant)
{
    for (size_t i = 0; i < group->trial_count; i++)
        if (group->trials[i].variant == variant)
            return &group->trials[i];
    return NULL;
}

static struct trial *trial_of(struct plan *plan, struct group *group, const struct variant *variant)
{
    struct trial *known = find_trial(group, variant);
    if (known)
        return known;
    struct trial *baseline = variant->baseline ? trial_of(plan, group, variant->baseline) : NULL;
    if (baseline)
        add_noise_floor(plan, group, baseline);
    struct trial *trial = append_trial(plan, group, variant, variant->name, baseline);
    if (baseline && variant->tolerance.is_stated)
        approximation_declare(trial->row, variant->tolerance);
    if (!baseline)
        add_noise_floor(plan, group, trial);
    return trial;
}

static const struct variant *root_of(const struct variant *variant)
{
    while (variant->baseline)
        variant = variant->baseline;
    return variant;
}

/* Variants that a baseline or an extra comparison ties together are a family, which stays in one
 * shard. Returns for each variant the index of one that stands for its family. */
static const size_t *find_families(struct pool *pool, const struct experiment *experiment)
{
    const struct variant *variants = experiment->variants;
    size_t *heads = pool_zeroed(pool, experiment->variant_count, sizeof *heads);
    for (size_t i = 0; i < experiment->variant_count; i++)
        heads[i] = (size_t)(root_of(&variants[i]) - variants);
    for (size_t c = 0; c < experiment->comparison_count; c++) {
        size_t joining = heads[experiment->comparisons[c].variant - variants];
        size_t joined = heads[experiment->comparisons[c].against - variants];
        for (size_t i = 0; i < experiment->variant_count; i++)
            if (heads[i] == joining)
                heads[i] = joined;
    }
    return heads;
}

static bool is_wanted(const struct experiment *experiment, const struct group *group,
                      const struct variant *variant)
{
    return selection_has_variant(&experiment->selection, variant) &&
           (!variant->is_confined ||
            words_find(variant->own_apps, group->app->name) < variant->own_apps.count);
}

/* A family's rows stand together, which lets merged shards return to the experiment's order. */
static void add_family(struct plan *plan, const struct experiment *experiment, struct group *group,
                       const size_t *heads, size_t head)
{
    size_t first = group->trial_count;
    for (size_t i = 0; i < experiment->variant_count; i++)
        if (heads[i] == head && is_wanted(experiment, group, &experiment->variants[i]))
            trial_of(plan, group, &experiment->variants[i]);
    for (size_t i = first + 1; i < group->trial_count; i++)
        group->trials[i].row->tied = !group->trials[i].baseline;
}

/* `families` counts those of all shards. */
static void add_group(struct plan *plan, const struct experiment *experiment, struct group group,
                      const size_t *heads, size_t *families)
{
    const struct selection *selection = &experiment->selection;
    bool *counted = pool_zeroed(&plan->workspace->pool, experiment->variant_count, sizeof *counted);
    group.trials =
        pool_zeroed(&plan->workspace->pool, 2 * experiment->variant_count, sizeof *group.trials);
    for (size_t i = 0; i < experiment->variant_count; i++) {
        if (counted[heads[i]] || !is_wanted(experiment, &group, &experiment->variants[i]))
            continue;
        counted[heads[i]] = true;
        if (selection_has_family(selection, (*families)++))
            add_family(plan, experiment, &group, heads, heads[i]);
    }
    for (size_t i = 0; i < experiment->comparison_count; i++) {
        const struct extra_comparison *pair = &experiment->comparisons[i];
        const struct trial *trial = find_trial(&group, pair->variant);
        if (trial && find_trial(&group, pair->against))
            run_row_compare_with(trial->row, pair->against->name);
    }
    if (group.trial_count > 0)
        plan->groups[plan->group_count++] = group;
}

/* Without the baselines that selected variants bring along, and with shards of equal size. */
static unsigned long long count_rows(const struct experiment *experiment)
{
    const struct selection *selection = &experiment->selection;
    unsigned long long inputs = 0, variants = 0;
    for (size_t a = 0; a < experiment->app_count; a++) {
        const struct app *app = &experiment->apps[a];
        enum size size = app_size(app, experiment->size);
        for (size_t i = 0; i < app->input_count; i++)
            inputs += app->inputs[i].size == size && selection_has_app(selection, app) &&
                      selection_has_input(selection, app, &app->inputs[i]);
    }
    for (size_t i = 0; i < experiment->variant_count; i++)
        variants += selection_has_variant(selection, &experiment->variants[i]);
    return inputs * variants / (unsigned long long)(selection->shard_count ?: 1);
}

bool plan_check(const struct experiment *experiment, struct error *error)
{
    for (size_t a = 0; a < experiment->app_count; a++) {
        const struct app *app = &experiment->apps[a];
        enum size size = app_size(app, experiment->size);
        size_t i = 0;
        while (i < app->input_count && app->inputs[i].size != size)
            i++;
        if (i == app->input_count && selection_has_app(&experiment->selection, app))
            return fail(error, "the app '%s' has no input of size %s; try --size %s", app->name,
                        size_names[experiment->size], size_names[app_smallest_input(app)->size]);
    }
    unsigned long long rows = count_rows(experiment);
    if (rows > MAX_ROWS)
        return fail(error,
                    "the inputs and variants of '%s' make %llu rows, more than the limit of %d; "
                    "take a part with --app, --input or --variant",
                    experiment->name, rows, MAX_ROWS);
    return selection_check(experiment, error);
}

/* Files are stamped by a coarse clock. Its next tick is after every stamp so far, and no later one.
 */
static struct timespec next_file_time(void)
{
    struct timespec first, now;
    clock_gettime(CLOCK_REALTIME_COARSE, &first);
    do {
        nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
        clock_gettime(CLOCK_REALTIME_COARSE, &now);
    } while (now.tv_sec == first.tv_sec && now.tv_nsec == first.tv_nsec);
    return now;
}

void plan_make(struct plan *plan, const struct experiment *experiment)
{
    size_t most = 0, families = 0;
    for (size_t i = 0; i < experiment->app_count; i++)
        most += experiment->apps[i].input_count;
    plan->groups = pool_zeroed(&plan->workspace->pool, most, sizeof *plan->groups);
    const size_t *heads = find_families(&plan->workspace->pool, experiment);
    plan->analyses = experiment->analyses;
    plan->began = next_file_time();

    for (size_t i = 0; i < experiment->app_count; i++) {
        const struct app *app = &experiment->apps[i];
        if (!selection_has_app(&experiment->selection, app))
            continue;
        struct stock *stock = stock_new(plan->workspace, experiment, app);
        enum size size = app_size(app, experiment->size);
        if (app->about)
            run_describe_app(plan->run, app->name, app->about);
        for (const struct input *input = app->inputs; input < app->inputs + app->input_count;
             input++)
            if (input->size == size && selection_has_input(&experiment->selection, app, input))
                add_group(
                    plan, experiment,
                    (struct group){.app = app,
                                   .input = input,
                                   .stock = stock,
                                   .is_headline = experiment_headlines(experiment, app, input)},
                    heads, &families);
    }
}

static void pilot_trial(struct plan *plan, struct group *group, struct trial *trial)
{
    struct error error;
    const struct build *build = stock_build(group->stock, trial->variant);
    const struct staged_input *staged = stock_input(group->stock, group->input, &error);
    if (!staged || !trial_setup(plan->workspace, trial, build, staged, &error)) {
        if (!launcher_cancelled())
            run_row_set_status(trial->row, RESULT_FAILED, error.message);
        return;
    }
    progress_show("pilot: %s/%s, %s", group->app->name, group->input->name, trial->row->variant);
    trial_count(plan->workspace, plan->run, trial);
    if (trial->variant->model) {
        trial->cost_ns = 0;
        return;
    }
    if (trial_is_active(trial) && counts_can_be_profiled(trial->row))
        trial_profile(plan->workspace, trial);
    if (trial_is_active(trial) && trial->cost_ns < SECOND_PILOT_BELOW_NS) {
        struct attempt discarded;
        int64_t started_ns = monotonic_ns();
        trial_time(plan->workspace, trial, 0, &discarded);
        trial->cost_ns = monotonic_ns() - started_ns;
    }
}

/* On the input's first baseline. A resumed run keeps the answers that it has. */
static void analyse_group(struct plan *plan, const struct group *group)
{
    struct run_row *row = group->trials->row;
    const struct run_row *old =
        plan->earlier ? run_find_row(plan->earlier->run, row->app, row->input, row->variant) : NULL;
    if (old)
        row->analyses = json_incref(old->analyses);
    if (trial_is_active(group->trials))
        analyses_run(plan->workspace, plan->run, plan->analyses, group->trials);
}

static void pilot_group(struct plan *plan, struct group *group)
{
    for (size_t i = 0; i < group->trial_count && !launcher_cancelled(); i++)
        if (trial_is_active(&group->trials[i]))
            pilot_trial(plan, group, &group->trials[i]);
    analyse_group(plan, group);
}

/* What the pilot found wrong or failed stays so. */
static void skip_for_budget(struct group *group)
{
    for (size_t i = group->trial_count; i-- > 0;)
        if (trial_is_active(&group->trials[i]))
            run_row_set_status(group->trials[i].row, RESULT_SKIPPED,
                               "did not fit in the budget; raise it with --budget");
}

static bool fits(const struct plan *plan, unsigned rounds, int64_t deadline_ns)
{
    return (double)plan_round_ns(plan) * rounds < (double)(deadline_ns - monotonic_ns());
}

/* Piloting the same groups again gives every build its earlier paths. */
static bool was_piloted(const struct plan *plan, const struct group *group)
{
    for (size_t i = 0; i < group->trial_count; i++) {
        const struct run_row *row = group->trials[i].row;
        row = run_find_row(plan->earlier->run, row->app, row->input, row->variant);
        if (row && (row->binary_hash || row->status != RESULT_SKIPPED))
            return true;
    }
    return false;
}

void plan_pilot(struct plan *plan, unsigned least_rounds, int64_t deadline_ns)
{
    for (size_t i = 0; i < plan->group_count; i++)
        if (plan->groups[i].is_headline)
            pilot_group(plan, &plan->groups[i]);

    /* The round to spare pays for the next pilot, and for a guess that is a little low. */
    for (size_t i = 0; i < plan->group_count && !launcher_cancelled(); i++) {
        struct group *group = &plan->groups[i];
        if (group->is_headline)
            continue;
        if (plan->earlier) {
            if (was_piloted(plan, group))
                pilot_group(plan, group);
            continue;
        }
        if (fits(plan, least_rounds + 2, deadline_ns)) {
            pilot_group(plan, group);
            if (fits(plan, least_rounds + 1, deadline_ns))
                continue;
        }
        skip_for_budget(group);
    }
}

const struct series *plan_earlier_series(const struct plan *plan, const struct run_row *row)
{
    if (!plan->earlier)
        return NULL;
    row = run_find_row(plan->earlier->run, row->app, row->input, row->variant);
    return row ? &plan->earlier->series[row->index] : NULL;
}

int64_t plan_round_ns(const struct plan *plan)
{
    int64_t total_ns = 0;
    for (const struct group *group = plan->groups; group < plan->groups + plan->group_count;
         group++)
        for (size_t i = 0; i < group->trial_count; i++)
            if (trial_is_active(&group->trials[i]))
                total_ns += group->trials[i].cost_ns;
    return total_ns;
}
