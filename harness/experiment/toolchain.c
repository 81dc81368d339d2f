#include "harness/experiment/toolchain.h"

#include "harness/base/environment.h"
#include "harness/base/shell.h"
#include "harness/experiment/prebuilt.h"
#include "harness/experiment/step.h"
#include "harness/results/json_text.h"

/* Fused multiply-adds would make results depend on inlining. Alignment keeps a loop's speed from
 * depending on the size of the code before it. */
#define PLAIN_FLAGS "-O2 -ffp-contract=off -falign-functions=64 -falign-loops=32"

const struct language_tools language_tools[COMPILED_LANGUAGES] = {
    [LANGUAGE_C] = {"CC", "CFLAGS", "gcc"},
    [LANGUAGE_CXX] = {"CXX", "CXXFLAGS", "g++"},
    [LANGUAGE_FORTRAN] = {"FC", "FFLAGS", "gfortran"},
};

void toolchain_set_plain(struct pool *pool, struct words *environment)
{
    for (size_t i = 0; i < COMPILED_LANGUAGES; i++) {
        const struct language_tools *tools = &language_tools[i];
        const char *compiler = environment_get(*environment, tools->compiler_variable);
        if (!compiler || !*compiler)
            environment_set(pool, environment, tools->compiler_variable, tools->usual_compiler);
        const char *flags = environment_get(*environment, tools->flags_variable);
        environment_set(pool, environment, tools->flags_variable,
                        flags && *flags ? pool_printf(pool, PLAIN_FLAGS " %s", flags)
                                        : PLAIN_FLAGS);
    }
}

static const char *ask_version(struct workspace *workspace, const char *compiler)
{
    return step_ask(workspace, pool_printf(&workspace->pool, "%s --version", compiler));
}

static void describe_compiler(struct workspace *workspace, const char *key, const char *compiler,
                              json_t *description)
{
    const char *version = ask_version(workspace, compiler);
    json_set_text(description, key, version && *version ? version : compiler);
}

static bool builds_language(const struct experiment *experiment, enum language language)
{
    for (size_t i = 0; i < experiment->app_count; i++)
        if (experiment->apps[i].build && !experiment->apps[i].prebuilt &&
            experiment->apps[i].language == language)
            return true;
    return false;
}

/* A map's compiler that is missing is left out: its rows are skipped, so a run that has it can
 * still be compared with this one. */
static void describe_variant(struct workspace *workspace, const struct experiment *experiment,
                             const struct variant *variant, json_t *description)
{
    struct pool *pool = &workspace->pool;
    const struct by_language *compiler = &variant->compiler;
    if (!compiler->is_map && by_language_is_given(compiler))
        describe_compiler(workspace, pool_printf(pool, "compiler of %s", variant->name),
                          compiler->of[LANGUAGE_C], description);
    for (unsigned i = 0; compiler->is_map && i < COMPILED_LANGUAGES; i++)
        if (compiler->of[i] && builds_language(experiment, i))
            json_set_text(
                description,
                pool_printf(pool, "%s of %s", language_tools[i].compiler_variable, variant->name),
                ask_version(workspace, compiler->of[i]));
}

void toolchain_describe_language(struct workspace *workspace, enum language language,
                                 json_t *description)
{
    const struct language_tools *tools = &language_tools[language];
    struct words environment = workspace->environment;
    describe_compiler(workspace, tools->compiler_variable,
                      environment_get(environment, tools->compiler_variable), description);
    json_set_text(description, tools->flags_variable,
                  environment_get(environment, tools->flags_variable));
}

void toolchain_describe(struct workspace *workspace, const struct experiment *experiment,
                        json_t *description)
{
    static const char *const also_listed[] = {"CPPFLAGS", "LDFLAGS", "LDLIBS", "LD_PRELOAD"};
    struct words environment = workspace->environment;
    for (size_t i = 0; i < experiment->app_count; i++)
        if (experiment->apps[i].prebuilt)
            prebuilt_describe(&workspace->pool, &experiment->apps[i], description);
    for (unsigned i = 0; i < COMPILED_LANGUAGES; i++)
        if (builds_language(experiment, i))
            toolchain_describe_language(workspace, i, description);
    for (size_t i = 0; i < sizeof also_listed / sizeof *also_listed; i++)
        json_set_text(description, also_listed[i], environment_get(environment, also_listed[i]));
    for (size_t i = 0; i < experiment->variant_count; i++)
        describe_variant(workspace, experiment, &experiment->variants[i], description);
}
