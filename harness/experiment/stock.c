#include "harness/experiment/stock.h"

#include "harness/base/files.h"
#include "harness/experiment/emulator.h"
#include "harness/experiment/prebuilt.h"
#include "harness/experiment/progress.h"

struct stocked_variant {
    bool examined;
    const char *obstacle;
    const struct build *build;
};

struct stock {
    struct workspace *workspace;
    const struct experiment *experiment;
    const struct app *app;
    const char *lack; /* of what the app requires */
    const struct build *generator;
    struct stocked_variant *variants; /* as in the experiment */
    struct staged_input *inputs;      /* as in the app */
};

struct stock *stock_new(struct workspace *workspace, const struct experiment *experiment,
                        const struct app *app)
{
    struct pool *pool = &workspace->pool;
    struct stock *stock = pool_zeroed(pool, 1, sizeof *stock);
    stock->workspace = workspace;
    stock->experiment = experiment;
    stock->app = app;
    stock->variants = pool_zeroed(pool, experiment->variant_count, sizeof *stock->variants);
    stock->inputs = pool_zeroed(pool, app->input_count, sizeof *stock->inputs);
    stock->lack = app->source_lack;
    struct error lack;
    if (!app->prebuilt &&
        !requirements_met(workspace, app->requirements, app->language, app->folder, &lack))
        stock->lack = pool_printf(pool, "%s", lack.message);
    return stock;
}

static const char *find_obstacle(struct stock *stock, const struct variant *variant)
{
    struct pool *pool = &stock->workspace->pool;
    const struct app *app = stock->app;
    struct error lack;
    if (stock->lack)
        return stock->lack;
    if (!(variant->languages >> app->language & 1))
        return pool_printf(pool, "does not suit the language %s", language_names[app->language]);
    if (variant->compiler.is_map && !variant->compiler.of[language_compiled_as(app->language)])
        return pool_printf(pool, "has no compiler for the language %s",
                           language_names[app->language]);
    if (app->prebuilt && !path_exists(prebuilt_path(pool, app, prebuilt_name(variant))))
        return pool_printf(pool, "the app came prebuilt, without a build for '%s'",
                           prebuilt_name(variant));
    if (variant_changes_build(variant) && !app->build && !app->prebuilt)
        return "changes the build, and the app has no 'build'";
    if (variant->transform && !app->source && !app->has_own_file)
        return "transforms a copy of the source, and the app has no 'source'";
    if (!requirements_met(stock->workspace, variant->requirements, app->language, variant->folder,
                          &lack))
        return pool_printf(pool, "%s", lack.message);
    return variant->baseline ? stock_obstacle(stock, variant->baseline) : NULL;
}

const char *stock_obstacle(struct stock *stock, const struct variant *variant)
{
    struct stocked_variant *stocked = &stock->variants[variant - stock->experiment->variants];
    if (!stocked->examined)
        stocked->obstacle = find_obstacle(stock, variant);
    stocked->examined = true;
    return stocked->obstacle;
}

const char *stock_input_lack(struct stock *stock, const struct input *input)
{
    struct error lack;
    const struct app *app = stock->app;
    if (requirements_met(stock->workspace, input->requirements, app->language, app->folder, &lack))
        return NULL;
    return pool_printf(&stock->workspace->pool, "%s", lack.message);
}

/* Where none is set aside, the smallest is the least likely to be what is then measured. */
static const struct input *training_input(const struct app *app)
{
    for (size_t i = 0; i < app->input_count; i++)
        if (app->inputs[i].size == SIZE_TRAIN)
            return &app->inputs[i];
    return app_smallest_input(app);
}

static const struct build *train(struct stock *stock, const struct variant *variant,
                                 const struct build *build)
{
    struct workspace *workspace = stock->workspace;
    struct error error;
    struct trial trial = {.app = stock->app, .variant = variant};
    const struct staged_input *staged = stock_input(stock, training_input(stock->app), &error);
    if (staged && trial_setup(workspace, &trial, build, staged, &error) &&
        trial_train(workspace, &trial, &error))
        return build;
    struct build *failed = pool_zeroed(&workspace->pool, 1, sizeof *failed);
    failed->failure = pool_printf(&workspace->pool, "%s", error.message);
    return failed;
}

static const struct build *obtain(struct stock *stock, const struct variant *variant)
{
    struct workspace *workspace = stock->workspace;
    const struct app *app = stock->app;
    if (app->prebuilt)
        return build_adopt(workspace, app, variant->name,
                           prebuilt_path(&workspace->pool, app, prebuilt_name(variant)));
    if (app->build)
        progress_show("building %s for %s", app->name, variant->name);
    return build_make(workspace, app, variant, app->build);
}

static const struct build *obtain_generator(struct workspace *workspace, const struct app *app)
{
    return app->prebuilt ? build_adopt(workspace, app, NULL,
                                       prebuilt_path(&workspace->pool, app, PREBUILT_GENERATOR))
                         : build_make(workspace, app, NULL, app->generator);
}

const struct build *stock_build(struct stock *stock, const struct variant *variant)
{
    const struct experiment *experiment = stock->experiment;
    for (size_t i = 0; i < experiment->variant_count; i++)
        if (stock->variants[i].build && build_is_shared(&experiment->variants[i], variant))
            return stock->variants[i].build;
    const struct build *build = obtain(stock, variant);
    if (variant->train)
        build = train(stock, variant, build);
    stock->variants[variant - experiment->variants].build = build;
    return build;
}

static bool generate(struct stock *stock, const struct input *input, const char *file,
                     struct error *error)
{
    struct workspace *workspace = stock->workspace;
    if (!stock->generator)
        stock->generator = obtain_generator(workspace, stock->app);
    if (stock->generator->failure)
        return fail(error, "'generator': %s", stock->generator->failure);
    const char *command = pool_printf(&workspace->pool, "$OUT %s", input->generate);
    struct step step = {.what = "the generator",
                        .command = emulator_command(&workspace->pool, command),
                        .folder = stock->generator->folder,
                        .environment = stock->generator->environment,
                        .stdout_path = file};
    return step_run(workspace, &step, error);
}

const struct staged_input *stock_input(struct stock *stock, const struct input *input,
                                       struct error *error)
{
    struct staged_input *staged = &stock->inputs[input - stock->app->inputs];
    if (staged->input)
        return staged;
    const char *lack = stock_input_lack(stock, input);
    if (lack) {
        error_set(error, "the input '%s' %s", input->name, lack);
        return NULL;
    }
    const char *work_folder = workspace_new_path(stock->workspace, "work");
    const char *file = input->generate ? workspace_new_path(stock->workspace, "input") : NULL;
    if (!folder_make(work_folder, error) || (file && !generate(stock, input, file, error)))
        return NULL;
    *staged = (struct staged_input){input, work_folder, file};
    return staged;
}
