#include "harness/gate/checkout.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "harness/base/files.h"
#include "harness/base/shell.h"
#include "harness/experiment/step.h"

#define SUBMODULE_ENTRY "160000 commit "
#define MODULE_KEY_START "submodule."
#define MODULE_KEY_END ".path"

enum {
    MAX_LISTING_BYTES = 256 << 20, /* the names of some millions of files */
};

struct repository {
    struct workspace *workspace;
    const char *top;     /* its working tree; that of a removed submodule does not exist */
    const char *git_dir; /* NULL: git finds it from `top` */
};

void checkout_forget_outer_git(void)
{
    static const char *const names[] = {"GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE",
                                        "GIT_COMMON_DIR", "GIT_PREFIX"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++)
        unsetenv(names[i]);
}

static bool run(struct workspace *workspace, const char *what, const char *command,
                const char *folder, struct error *error)
{
    struct step step = {.what = what,
                        .command = command,
                        .folder = folder,
                        .environment = workspace->environment,
                        .stdout_path = workspace->stdout_path,
                        .may_leave_processes = true};
    return step_run(workspace, &step, error);
}

/* Runs git, and splits what it prints at NULs. `error` may be NULL. */
static bool git_list(const struct repository *repository, const char *arguments,
                     struct words *records, struct error *error)
{
    struct workspace *workspace = repository->workspace;
    struct pool *pool = &workspace->pool;
    const char *place = repository->git_dir
                            ? pool_printf(pool, "--git-dir=%s --work-tree=.",
                                          shell_quote(pool, repository->git_dir))
                            : pool_printf(pool, "-C %s", shell_quote(pool, repository->top));
    const char *command = pool_printf(pool, "git -c core.fsmonitor= %s %s", place, arguments);
    if (!run(workspace, "git", command, workspace->folder, error))
        return false;
    size_t size = 0;
    const char *text = file_read(pool, workspace->stdout_path, MAX_LISTING_BYTES, &size);
    if (!text || size == MAX_LISTING_BYTES)
        return error && fail(error, "git's list of %s cannot be read, or passes %d MiB",
                             repository->top, MAX_LISTING_BYTES >> 20);
    for (const char *at = text; at < text + size; at += strlen(at) + 1)
        words_add(pool, records, at);
    return true;
}

/* What git prints, without its last line end, or NULL. */
static const char *git_ask(const struct repository *repository, const char *arguments,
                           struct error *error)
{
    struct words records = {0};
    if (!git_list(repository, arguments, &records, error))
        return NULL;
    const char *text = records.count ? records.items[0] : "\n";
    return pool_printf(&repository->workspace->pool, "%.*s", (int)strlen(text) - 1, text);
}

static const char *find_commit(const struct repository *repository, const char *ref)
{
    struct pool *pool = &repository->workspace->pool;
    const char *name = shell_quote(pool, pool_printf(pool, "%s^{commit}", ref));
    return git_ask(repository, pool_printf(pool, "rev-parse --verify --quiet %s", name), NULL);
}

const char *checkout_resolve(struct workspace *workspace, const char *top, const char *ref,
                             struct error *error)
{
    struct pool *pool = &workspace->pool;
    struct repository repository = {workspace, top, NULL};
    if (!path_exists(path_join(pool, top, ".git"))) {
        error_set(error, "the experiment must lie in a git repository, and %s is in none", top);
        return NULL;
    }
    const char *shallow = git_ask(&repository, "rev-parse --is-shallow-repository", error);
    if (!shallow)
        return NULL;
    const char *commit = ref[0] == '-' ? NULL : find_commit(&repository, ref);
    if (commit)
        return commit;

    const char *remotes = git_ask(&repository, "remote", NULL);
    struct words names = words_split(pool, remotes ? remotes : "", "\n");
    const char *remote =
        names.count && words_find(names, "origin") == names.count ? names.items[0] : "origin";
    const char *fetched = pool_printf(pool, "%s/%s", remote, ref);
    if (find_commit(&repository, fetched))
        error_set(error, "--base: there is no commit '%s' (did you mean '%s'?)", ref, fetched);
    else if (strcmp(shallow, "true") == 0)
        error_set(error,
                  "--base: this shallow clone has no commit '%s'; get it with: "
                  "git fetch --unshallow --tags %s %s",
                  ref, shell_quote(pool, remote),
                  shell_quote(pool, pool_printf(pool, "+refs/heads/*:refs/remotes/%s/*", remote)));
    else
        error_set(error, "--base: there is no commit '%s' in %s; 'git fetch' may bring it", ref,
                  top);
    return NULL;
}

const char *checkout_describe(struct workspace *workspace, const char *top)
{
    struct repository repository = {workspace, top, NULL};
    const char *head = find_commit(&repository, "HEAD");
    const char *changes = git_ask(&repository, "--no-optional-locks status --porcelain", NULL);
    if (!head || (changes && !*changes))
        return head;
    return pool_printf(&workspace->pool, "%s-dirty", head);
}

/* Where git keeps the submodule that `commit` has at `path`, even if it has moved or gone since. */
static const char *stored_module(const struct repository *parent, const char *git_dir,
                                 const char *commit, const char *path)
{
    struct pool *pool = &parent->workspace->pool;
    struct words entries = {0};
    const char *query = pool_printf(
        pool, "config -z --blob %s:.gitmodules --get-regexp '^submodule\\..*\\.path$'", commit);
    if (!git_list(parent, query, &entries, NULL))
        return NULL;
    for (size_t i = 0; i < entries.count; i++) {
        const char *value = strchr(entries.items[i], '\n');
        if (!value || strcmp(value + 1, path) != 0)
            continue;
        const char *name = entries.items[i] + strlen(MODULE_KEY_START);
        int length = (int)(value - name) - (int)strlen(MODULE_KEY_END);
        const char *folder = pool_printf(pool, "%s/modules/%.*s", git_dir, length, name);
        return path_is_folder(folder) ? folder : NULL;
    }
    return NULL;
}

static bool export_commit(const struct repository *repository, const char *commit, const char *to,
                          struct error *error);

/* `entry` is "COMMIT\tPATH". */
static bool export_submodule(const struct repository *parent, const char *git_dir,
                             const char *parent_commit, const char *entry, const char *parent_to,
                             struct error *error)
{
    struct pool *pool = &parent->workspace->pool;
    int length = (int)strcspn(entry, "\t");
    const char *commit = pool_printf(pool, "%.*s", length, entry);
    const char *path = entry + length + 1;
    struct repository module = {parent->workspace, path_join(pool, parent->top, path), NULL};
    bool is_checked_out = path_exists(path_join(pool, module.top, ".git"));
    if (!is_checked_out && path_is_folder(module.top) && !path_glob(pool, module.top, "*").count)
        return true; /* the working tree does without it, so the base can too */
    if (!is_checked_out || !find_commit(&module, commit))
        module.git_dir = stored_module(parent, git_dir, parent_commit, path);
    if ((is_checked_out || module.git_dir) && find_commit(&module, commit))
        return export_commit(&module, commit, path_join(pool, parent_to, path), error);
    if (is_checked_out)
        return fail(error,
                    "the submodule %s lacks the base's commit; get it with: git -C %s "
                    "fetch origin %s",
                    path, shell_quote(pool, module.top), commit);
    return fail(error,
                "the base has the submodule %s, which this clone lacks; check the base out "
                "once, and run: git submodule update --init --recursive",
                path);
}

/* Through an index of its own. Unlike `git archive`, this leaves out nothing for export-ignore. */
static bool export_commit(const struct repository *repository, const char *commit, const char *to,
                          struct error *error)
{
    struct workspace *workspace = repository->workspace;
    struct pool *pool = &workspace->pool;
    const char *git_dir = git_ask(repository, "rev-parse --absolute-git-dir", error);
    if (!git_dir || !folder_make(to, error))
        return false;
    const char *command =
        pool_printf(pool,
                    "GIT_INDEX_FILE=%s git --git-dir=%s --work-tree=. -c core.sparseCheckout=false "
                    "-c core.splitIndex=false -c core.fsmonitor= -c core.hooksPath=/dev/null "
                    "read-tree --no-recurse-submodules --reset -u %s",
                    workspace_new_path(workspace, "index"), shell_quote(pool, git_dir), commit);
    struct words entries = {0};
    if (!run(workspace, "checking out the base", command, to, error) ||
        !git_list(repository, pool_printf(pool, "ls-tree -r -z --full-tree %s", commit), &entries,
                  error))
        return false;
    size_t skip = strlen(SUBMODULE_ENTRY);
    for (size_t i = 0; i < entries.count; i++)
        if (strncmp(entries.items[i], SUBMODULE_ENTRY, skip) == 0 &&
            !export_submodule(repository, git_dir, commit, entries.items[i] + skip, to, error))
            return false;
    return true;
}

bool checkout_commit(struct workspace *workspace, const char *top, const char *commit,
                     const char *to, struct error *error)
{
    return export_commit(&(struct repository){workspace, top, NULL}, commit, to, error);
}

/* Writes the names of the files of the repository at top/`within`, each ended by a NUL. */
static bool list_working_files(struct workspace *workspace, const char *top, const char *within,
                               FILE *list, struct error *error)
{
    struct pool *pool = &workspace->pool;
    struct repository repository = {workspace, path_join(pool, top, within), NULL};
    struct words names = {0};
    if (!git_list(&repository, "ls-files -z --cached --others --exclude-standard", &names, error))
        return false;
    for (size_t i = 0; i < names.count; i++) {
        const char *name = path_join(pool, within, names.items[i]);
        const char *path = path_join(pool, top, name);
        struct stat status;
        bool is_repeat = i > 0 && strcmp(names.items[i], names.items[i - 1]) == 0; /* unmerged */
        if (is_repeat || (lstat(path, &status) != 0 && (errno == ENOENT || errno == ENOTDIR)))
            continue;
        fwrite(name, 1, strlen(name) + 1, list);
        if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode) &&
            path_exists(path_join(pool, path, ".git")) &&
            !list_working_files(workspace, top, name, list, error))
            return false;
    }
    return true;
}

bool checkout_working_tree(struct workspace *workspace, const char *top, const char *to,
                           struct error *error)
{
    const char *list_path = workspace_new_path(workspace, "files");
    const char *archive = workspace_new_path(workspace, "archive");
    FILE *list = fopen(list_path, "we");
    if (!list)
        return fail(error, "cannot write %s: %s", list_path, strerror(errno));
    bool ok = list_working_files(workspace, top, ".", list, error);
    bool written = !ferror(list);
    if ((fclose(list) != 0 || !written) && ok)
        return fail(error, "cannot write %s: %s", list_path, strerror(errno));
    /* --touch: like the base's, the files are as new as in a fresh checkout. */
    const char *command =
        pool_printf(&workspace->pool,
                    "tar --create --file %s --no-recursion --null --files-from %s && "
                    "tar --extract --file %s --touch --no-same-owner --directory %s && rm %s",
                    archive, list_path, archive, shell_quote(&workspace->pool, to), archive);
    return ok && folder_make(to, error) &&
           run(workspace, "copying the working tree", command, top, error);
}
