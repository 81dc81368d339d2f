#include "harness/experiment/tree.h"

#include <string.h>

#include "harness/base/environment.h"
#include "harness/base/files.h"
#include "harness/experiment/progress.h"
#include "harness/experiment/step.h"

const char *tree_find(struct pool *pool, const char *path)
{
    const char *own = path_folder(pool, path);
    char *folder = pool_printf(pool, "%s", own);
    for (char *slash; (slash = strrchr(folder, '/')); *slash = '\0')
        if (path_exists(path_join(pool, folder, ".git")))
            return folder;
    return own;
}

bool tree_enter(struct workspace *workspace, const char *tree, const char *prefix,
                struct error *error)
{
    struct pool *pool = &workspace->pool;
    const char *plain = workspace_plain_folder(workspace, tree, error);
    if (!plain)
        return false;
    environment_set(pool, &workspace->environment, TREE_VARIABLE, plain);
    if (!prefix)
        return true;
    prefix = environment_expand(pool, workspace->environment, prefix, error);
    if (!prefix)
        return fail(error, "'prefix': %s", error->message);
    prefix = workspace_plain_folder(workspace, path_join(pool, plain, prefix), error);
    if (prefix)
        environment_set(pool, &workspace->environment, "MEMOBENCH_PREFIX", prefix);
    return prefix != NULL;
}

bool tree_set_up(struct workspace *workspace, const char *setup, struct error *error)
{
    if (!setup)
        return true;
    struct step step = {.what = "'setup'",
                        .command = setup,
                        .folder = environment_get(workspace->environment, TREE_VARIABLE),
                        .environment = workspace->environment,
                        .may_leave_processes = true};
    progress_show("running 'setup'");
    return step_run(workspace, &step, error);
}

bool tree_is_named_in(const char *text)
{
    for (const char *at = text; at && (at = strchr(at, '$')); at++) {
        const char *name = at + 1 + (at[1] == '{');
        size_t length = variable_name_length(name);
        if (length == strlen(TREE_VARIABLE) && strncmp(name, TREE_VARIABLE, length) == 0)
            return true;
    }
    return false;
}
