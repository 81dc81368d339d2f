#include "harness/experiment/workspace.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "harness/base/environment.h"
#include "harness/base/files.h"
#include "harness/base/layout.h"
#include "harness/base/shell.h"
#include "harness/experiment/counts.h"
#include "harness/experiment/toolchain.h"

/* An outer make's settings would override a variant's in the app's own make. Timed runs count
 * nothing. The rest are ours to set. */
static const char *const dropped_variables[] = {
    "MAKEFLAGS", "MAKELEVEL", "MAKEOVERRIDES", "MFLAGS", COUNTS_VARIABLE, "INPUT", "OUT", "WORK",
};

static bool can_hold_programs(const char *folder)
{
    struct statvfs status;
    return folder && folder[0] == '/' && shell_word_is_plain(folder) &&
           statvfs(folder, &status) == 0 && !(status.f_flag & ST_NOEXEC);
}

static bool make_folder(struct workspace *workspace, const char *wanted, struct error *error)
{
    if (wanted && wanted[0] == '/' && shell_word_is_plain(wanted) && mkdir(wanted, 0700) == 0)
        workspace->folder = pool_printf(&workspace->pool, "%s", wanted);
    const char *parents[] = {getenv("TMPDIR"), "/tmp", "/var/tmp"};
    for (size_t i = 0; i < sizeof parents / sizeof *parents && !workspace->folder; i++)
        if (can_hold_programs(parents[i]))
            workspace->folder =
                mkdtemp(pool_printf(&workspace->pool, "%s/memobench-XXXXXX", parents[i]));
    return workspace->folder ||
           fail(error, "no place to build in; set TMPDIR to a writable folder that allows "
                       "programs to run, and whose path has only letters, digits and ._+-");
}

bool workspace_open(struct workspace *workspace, const char *run_folder, long long threads,
                    struct error *error)
{
    return workspace_open_at(workspace, NULL, run_folder, threads, error);
}

bool workspace_open_at(struct workspace *workspace, const char *wanted_folder,
                       const char *run_folder, long long threads, struct error *error)
{
    *workspace = (struct workspace){.run_folder = run_folder};
    struct pool *pool = &workspace->pool;
    if (!make_folder(workspace, wanted_folder, error))
        return false;
    workspace->stdout_path = path_join(pool, workspace->folder, "stdout");
    workspace->stderr_path = path_join(pool, workspace->folder, "stderr");

    char *top = pool_keep(pool, layout_path(""));
    top[strlen(top) - 1] = '\0';
    const char *prefix = workspace_plain_folder(workspace, top, error);
    if (!prefix)
        return false;
    struct words *environment = &workspace->environment;
    *environment = environment_inherit(pool);
    for (size_t i = 0; i < sizeof dropped_variables / sizeof *dropped_variables; i++)
        environment_set(pool, environment, dropped_variables[i], NULL);
    environment_set(pool, environment, "MEMOBENCH_PREFIX", prefix);
    environment_set(pool, environment, "OMP_NUM_THREADS", pool_printf(pool, "%lld", threads));
    toolchain_set_plain(pool, environment);
    return true;
}

void workspace_close(struct workspace *workspace)
{
    if (workspace->folder)
        folder_remove(workspace->folder);
    pool_free(&workspace->pool);
}

const char *workspace_new_path(struct workspace *workspace, const char *kind)
{
    return pool_printf(&workspace->pool, "%s/%s-%05u", workspace->folder, kind,
                       ++workspace->names_given);
}

const char *workspace_plain_folder(struct workspace *workspace, const char *folder,
                                   struct error *error)
{
    if (shell_word_is_plain(folder))
        return folder;
    const char *link = workspace_new_path(workspace, "link");
    if (symlink(folder, link) == 0)
        return link;
    error_set(error, "cannot make the link %s: %s", link, strerror(errno));
    return NULL;
}
