#include "harness/experiment/build.h"

#include <errno.h>
#include <fnmatch.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/environment.h"
#include "harness/base/files.h"
#include "harness/base/shell.h"
#include "harness/experiment/step.h"
#include "harness/experiment/toolchain.h"

#define BLANKS " \t\n"

enum {
    MAX_CALLS_BYTES = 16 << 20
};

struct builder {
    struct workspace *workspace;
    struct pool *pool;
    struct error *error;
    const struct app *app;
    const struct variant *variant;
    struct build *build;
    const char *home;       /* this build's own folder */
    const char *calls_path; /* the arguments of each call of a compiler */
    enum language language; /* the one whose tools are the app's own */
    /* The variant's, expanded */
    const char *compilers[COMPILED_LANGUAGES], *flags[COMPILED_LANGUAGES], *libs;
};

static bool same_text(const char *one, const char *other)
{
    return one && other ? strcmp(one, other) == 0 : one == other;
}

static bool same_setting(const struct by_language *one, const struct by_language *other)
{
    bool same = one->is_map == other->is_map;
    for (unsigned language = 0; language < COMPILED_LANGUAGES; language++)
        same &= same_text(one->of[language], other->of[language]);
    return same;
}

bool build_is_shared(const struct variant *one, const struct variant *other)
{
    if (one->train || other->train)
        return one == other;
    return same_setting(&one->compiler, &other->compiler) &&
           same_setting(&one->flags, &other->flags) &&
           same_setting(&one->omitted_flags, &other->omitted_flags) &&
           same_text(one->libs, other->libs) && same_text(one->transform, other->transform);
}

static bool run(struct builder *builder, const char *what, const char *command, const char *folder,
                int64_t *cpu_ns)
{
    struct step step = {.what = what,
                        .command = command,
                        .folder = folder,
                        .environment = builder->build->environment,
                        .may_leave_processes = true,
                        .cpu_ns = cpu_ns};
    return step_run(builder->workspace, &step, builder->error);
}

/* Times are kept, so that make does not regenerate a configure script. Source files alone become
 * new, so that it does not keep the objects of an earlier build either. */
static bool copy_tree(struct builder *builder, const char *from, const char *to)
{
    const char *command = pool_printf(
        builder->pool,
        "copy=%s; cp -RPp %s/. \"$copy\" && chmod -R u+w \"$copy\" && find \"$copy\" -type f "
        "-iregex '.*\\.\\(c\\|cc\\|cpp\\|cxx\\|f\\|for\\|f[0-9][0-9]\\)' -exec touch {} +",
        shell_quote(builder->pool, to), shell_quote(builder->pool, from));
    builder->build->folder = to;
    return run(builder, "copying the source", command, builder->home, NULL);
}

/* An app without `source` may build from ../shared.c, so its neighbours are linked beside it. */
static bool copy_app_folder(struct builder *builder, const char *tree)
{
    struct pool *pool = builder->pool;
    const char *folder = builder->app->folder;
    if (!folder_make(tree, builder->error))
        return false;
    struct words neighbours = path_glob(pool, path_folder(pool, folder), "*");
    for (size_t i = 0; i < neighbours.count; i++) {
        const char *name = basename(neighbours.items[i]);
        if (strcmp(name, basename(folder)) != 0 &&
            symlink(neighbours.items[i], path_join(pool, tree, name)) != 0)
            return fail(builder->error, "cannot link %s: %s", neighbours.items[i], strerror(errno));
    }
    return copy_tree(builder, folder, path_join(pool, tree, basename(folder)));
}

static bool choose_folder(struct builder *builder)
{
    const char *tree = path_join(builder->pool, builder->home, "tree");
    if (builder->app->source)
        return copy_tree(builder, builder->app->source, tree);
    if (builder->variant->transform)
        return copy_app_folder(builder, tree);
    builder->build->folder = builder->app->folder;
    return true;
}

static bool expand(struct builder *builder, const char *text, const char **expanded)
{
    if (text)
        *expanded =
            environment_expand(builder->pool, builder->build->environment, text, builder->error);
    return !text || *expanded;
}

static void append(struct builder *builder, const char *name, const char *more)
{
    struct words *environment = &builder->build->environment;
    const char *old = environment_get(*environment, name);
    if (more)
        environment_set(builder->pool, environment, name,
                        old && *old ? pool_printf(builder->pool, "%s %s", old, more) : more);
}

static void omit(struct builder *builder, const char *name, const char *wildcards)
{
    if (!wildcards)
        return;
    struct pool *pool = builder->pool;
    struct words *environment = &builder->build->environment;
    struct words patterns = words_split(pool, wildcards, BLANKS), kept = {0};
    struct words flags = words_split(pool, environment_get(*environment, name), BLANKS);
    for (size_t i = 0; i < flags.count; i++) {
        size_t pattern = 0;
        while (pattern < patterns.count && fnmatch(patterns.items[pattern], flags.items[i], 0) != 0)
            pattern++;
        if (pattern == patterns.count)
            words_add(pool, &kept, flags.items[i]);
    }
    environment_set(pool, environment, name, words_join(pool, kept, " "));
}

/* Puts a script that notes each call in the place of a compiler. */
static bool watch_compiler(struct builder *builder, enum language language)
{
    struct pool *pool = builder->pool;
    struct words *environment = &builder->build->environment;
    const char *variable = language_tools[language].compiler_variable;
    const struct by_language *given = &builder->variant->compiler;
    bool replaced = given->of[language] && (given->is_map || language == builder->language);
    const char *compiler =
        replaced ? builder->compilers[language] : environment_get(*environment, variable);
    if (replaced && strchr(compiler, '/')) {
        const char *file = path_join(pool, builder->variant->folder, compiler);
        if (path_exists(file))
            compiler = shell_quote(pool, file);
    }
    const char *note =
        by_language_is_given(given) && !replaced
            ? ""
            : pool_printf(pool, "printf ' %%s \\n' \"$*\" >>%s\n", builder->calls_path);
    const char *script = pool_printf(pool, "#!/bin/sh\n%sexec %s \"$@\"\n", note, compiler);
    const char *path = path_join(pool, builder->home, variable);
    environment_set(pool, environment, variable, path);
    return file_write(path, script, 0777, builder->error);
}

static bool set_toolchain(struct builder *builder)
{
    const struct variant *variant = builder->variant;
    if (!variant_changes_toolchain(variant))
        return true;
    /* Before anything is appended, so that each sees the plain toolchain's variables. */
    for (unsigned language = 0; language < COMPILED_LANGUAGES; language++)
        if (!expand(builder, variant->flags.of[language], &builder->flags[language]) ||
            !expand(builder, variant->compiler.of[language], &builder->compilers[language]))
            return false;
    if (!expand(builder, variant->libs, &builder->libs))
        return false;
    append(builder, "LDLIBS", builder->libs);
    for (unsigned language = 0; language < COMPILED_LANGUAGES; language++) {
        const char *variable = language_tools[language].flags_variable;
        omit(builder, variable, variant->omitted_flags.of[language]);
        append(builder, variable, builder->flags[language]);
        if (!watch_compiler(builder, language))
            return false;
    }
    return true;
}

/* Words with quotes or wildcards may have reached the compiler in another spelling. */
static bool check_passed(struct builder *builder, const char *calls, const char *text,
                         const char *variable)
{
    struct words words = words_split(builder->pool, text ? text : "", BLANKS);
    for (size_t i = 0; i < words.count; i++)
        if (!strpbrk(words.items[i], "\"'\\$*?[`~") &&
            !strstr(calls, pool_printf(builder->pool, " %s ", words.items[i])))
            return fail(builder->error,
                        "the build never gave the compiler the variant's %s; it must use $%s, "
                        "and a Makefile must not set that with =",
                        words.items[i], variable);
    return true;
}

/* A build that ignored the variant would be measured as "no difference". */
static bool check_toolchain_used(struct builder *builder)
{
    if (!variant_changes_toolchain(builder->variant))
        return true;
    const struct language_tools *tools = &language_tools[builder->language];
    const char *calls = file_read(builder->pool, builder->calls_path, MAX_CALLS_BYTES, NULL);
    if (!calls)
        return fail(builder->error,
                    "the build never called the variant's compiler; it must use $%s, and a "
                    "Makefile must not set that with =",
                    tools->compiler_variable);
    return check_passed(builder, calls, builder->flags[builder->language], tools->flags_variable) &&
           check_passed(builder, calls, builder->libs, "LDLIBS");
}

static bool make(struct builder *builder, const char *command)
{
    struct build *build = builder->build;
    const char *state = path_join(builder->pool, builder->home, "state");
    build->environment = environment_copy(builder->pool, builder->workspace->environment);
    environment_set(builder->pool, &build->environment, "OUT", build->out);
    environment_set(builder->pool, &build->environment, "VARIANT_STATE", state);
    if (!folder_make(builder->home, builder->error) || !folder_make(state, builder->error) ||
        !choose_folder(builder) || !set_toolchain(builder))
        return false;
    const char *transform = builder->variant->transform;
    if (transform && !run(builder, "the transform", transform, build->folder, NULL))
        return false;
    unlink(builder->calls_path); /* only the build's own calls count */
    return !command || (run(builder, "the build", command, build->folder, &build->compile_ns) &&
                        check_toolchain_used(builder));
}

static struct build *new_build(struct workspace *workspace, const struct app *app,
                               const struct variant *variant, const char *command)
{
    static const struct variant plain;
    struct pool *pool = &workspace->pool;
    struct error error;
    struct build *build = pool_zeroed(pool, 1, sizeof *build);
    struct builder builder = {.workspace = workspace,
                              .pool = pool,
                              .error = &error,
                              .app = app,
                              .variant = variant ? variant : &plain,
                              .build = build,
                              .language = language_compiled_as(app->language),
                              .home = workspace_new_path(workspace, "build")};
    builder.calls_path = path_join(pool, builder.home, "compiler-calls");
    build->variant = builder.variant->name;
    build->out = path_join(pool, builder.home, "out");
    if (!make(&builder, command))
        build->failure = pool_printf(pool, "%s", error.message);
    return build;
}

const struct build *build_make(struct workspace *workspace, const struct app *app,
                               const struct variant *variant, const char *command)
{
    return new_build(workspace, app, variant, command);
}

/* A link, so that the program still finds libraries by its own place. */
const struct build *build_adopt(struct workspace *workspace, const struct app *app,
                                const char *variant_name, const char *program)
{
    struct build *build = new_build(workspace, app, NULL, NULL);
    build->variant = variant_name;
    if (!build->failure && (access(program, X_OK) != 0 || symlink(program, build->out) != 0))
        build->failure = pool_printf(&workspace->pool, "%s: %s", program, strerror(errno));
    return build;
}
