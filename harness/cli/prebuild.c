/* memobench prebuild: builds an experiment's apps for a machine that has no compiler. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "harness/base/files.h"
#include "harness/base/shell.h"
#include "harness/cli/command.h"
#include "harness/cli/measuring.h"
#include "harness/cli/message.h"
#include "harness/experiment/launcher.h"
#include "harness/experiment/prebuilt.h"
#include "harness/experiment/step.h"
#include "harness/experiment/stock.h"
#include "harness/experiment/toolchain.h"
#include "harness/experiment/tree.h"

struct prebuilder {
    const struct experiment *experiment;
    struct workspace workspace;
    const char *out; /* absolute */
    struct error error;
};

static bool keep(struct prebuilder *prebuilder, const struct app *app, const struct build *build,
                 const char *name)
{
    struct pool *pool = &prebuilder->workspace.pool;
    if (build->failure)
        return fail(&prebuilder->error, "%s, %s: %s", app->name, name, build->failure);
    const char *folder = path_join(pool, prebuilder->out, app->name);
    struct step step = {.what = "copying the program",
                        .command = pool_printf(pool, "cp $OUT %s", shell_quote(pool, name)),
                        .folder = folder,
                        .environment = build->environment};
    return folder_make(folder, &prebuilder->error) &&
           step_run(&prebuilder->workspace, &step, &prebuilder->error);
}

static bool keep_toolchain(struct prebuilder *prebuilder, const struct app *app)
{
    struct workspace *workspace = &prebuilder->workspace;
    const char *path =
        pool_printf(&workspace->pool, "%s/%s/" PREBUILT_TOOLCHAIN, prebuilder->out, app->name);
    json_t *description = json_object();
    toolchain_describe_language(workspace, language_compiled_as(app->language), description);
    bool ok = json_dump_file(description, path, JSON_INDENT(1)) == 0 ||
              fail(&prebuilder->error, "cannot write %s: %s", path, strerror(errno));
    json_decref(description);
    return ok;
}

/* A variant's own compiler is not the target's, and training would run the target's program. */
static bool suits_another_machine(const struct variant *variant)
{
    return !by_language_is_given(&variant->compiler) && !variant->train;
}

static bool prebuild_app(struct prebuilder *prebuilder, const struct app *app)
{
    const struct experiment *experiment = prebuilder->experiment;
    struct stock *stock = stock_new(&prebuilder->workspace, experiment, app);
    bool any = false;
    for (size_t i = 0; i < experiment->variant_count; i++) {
        const struct variant *variant = &experiment->variants[i];
        if (strcmp(prebuilt_name(variant), variant->name) != 0 || !suits_another_machine(variant))
            continue;
        const char *obstacle = stock_obstacle(stock, variant);
        if (obstacle)
            printf("not built: %s, %s: %s\n", app->name, variant->name, obstacle);
        else if (!keep(prebuilder, app, stock_build(stock, variant), variant->name))
            return false;
        any |= !obstacle;
    }
    if (!any)
        return true;
    return keep_toolchain(prebuilder, app) &&
           (!app->generator ||
            keep(prebuilder, app, build_make(&prebuilder->workspace, app, NULL, app->generator),
                 PREBUILT_GENERATOR));
}

static bool prebuild_all(struct prebuilder *prebuilder, const char *out)
{
    const struct experiment *experiment = prebuilder->experiment;
    struct workspace *workspace = &prebuilder->workspace;
    struct error *error = &prebuilder->error;
    if (!folder_make(out, error) || !workspace_open(workspace, out, experiment->threads, error) ||
        !tree_enter(workspace, experiment->tree, experiment->prefix, error))
        return false;
    prebuilder->out = pool_keep(&workspace->pool, realpath(out, NULL));
    if (!prebuilder->out)
        return fail(error, "%s: %s", out, strerror(errno));
    for (const struct app *app = experiment->apps; app < experiment->apps + experiment->app_count;
         app++)
        if (app->build && !app->prebuilt && !prebuild_app(prebuilder, app))
            return false;
    return true;
}

static bool parse(int argc, char **argv, struct measuring_options *options, struct error *error)
{
    return measuring_parse(argc, argv, OPTION_OUT, options, error) &&
           ((options->operand && options->out) ||
            fail(error, "name an experiment file and --out DIR; see 'memobench prebuild --help'"));
}

static int prebuild(int argc, char **argv)
{
    struct prebuilder prebuilder = {0};
    struct measuring_options options;
    if (!parse(argc, argv, &options, &prebuilder.error) || !launcher_start(&prebuilder.error))
        return message_refuse(argv[0], &prebuilder.error);
    struct experiment *experiment = experiment_read(options.operand, &prebuilder.error);
    prebuilder.experiment = experiment;
    bool ok = experiment && prebuild_all(&prebuilder, options.out);
    workspace_close(&prebuilder.workspace);
    experiment_free(experiment);
    launcher_stop();
    return ok ? STATUS_OK : message_refuse(argv[0], &prebuilder.error);
}

const struct command prebuild_command = {
    .name = "prebuild",
    .summary = "build an experiment's apps for a machine that has no compiler",
    .help = "usage: memobench prebuild EXPERIMENT.yaml --out DIR\n"
            "\n"
            "Builds each app with $CC, $CXX and $FC, and runs nothing. DIR/APP then serves as\n"
            "that app's 'prebuilt' folder on the other machine (docs/arm.md). Variants that have\n"
            "a compiler of their own, or that train, are left out.\n"
            "\n"
            "  --out DIR   where the programs go\n"
            "\n"
            "example: CC=aarch64-linux-gnu-gcc memobench prebuild solver.yaml --out for-board\n",
    .run = prebuild,
};
