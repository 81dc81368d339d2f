#include "harness/try/runner.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/base/duration.h"
#include "harness/base/environment.h"
#include "harness/base/files.h"
#include "harness/base/layout.h"
#include "harness/base/shell.h"
#include "harness/experiment/launcher.h"
#include "harness/experiment/leftovers.h"
#include "harness/experiment/output.h"

enum {
    MOST_ERROR_BYTES = 1 << 20
};

/* Otherwise both sides would be memoized. */
static void drop_own_libraries(struct try_runner *runner)
{
    struct pool *pool = &runner->pool;
    const char *list = environment_get(runner->environment, "LD_PRELOAD");
    struct words all = words_split(pool, list ?: "", ": "), others = {0};
    for (size_t i = 0; i < all.count; i++) {
        const char *name = basename(all.items[i]);
        if (strcmp(name, "libmemo.so") != 0 && strncmp(name, "libmemo-", strlen("libmemo-")) != 0)
            words_add(pool, &others, all.items[i]);
    }
    runner->was_memoized = others.count < all.count;
    environment_set(pool, &runner->environment, "LD_PRELOAD",
                    others.count ? words_join(pool, others, ":") : NULL);
    environment_set(pool, &runner->environment, "MEMO_STATS", NULL);
    environment_set(pool, &runner->environment, "MEMO_PROFILE", NULL);
    environment_set(pool, &runner->environment, "MEMO_VERIFY", NULL);
}

bool try_runner_open(struct try_runner *runner)
{
    struct pool *pool = &runner->pool;
    runner->deadline_ns = monotonic_ns() + runner->budget_ns;
    runner->environment = environment_inherit(pool);
    drop_own_libraries(runner);
    const char *name = runner->command.items[0];
    runner->program =
        strchr(name, '/') ? name : shell_find_program(pool, name, runner->environment, ".");
    if (!runner->program)
        return fail(&runner->error, "cannot find the program '%s'; for shell syntax, use sh -c",
                    name);
    if (!launcher_start(&runner->error))
        return false;
    const char *parent = getenv("TMPDIR");
    if (!parent || parent[0] != '/' || !shell_word_is_plain(parent))
        parent = "/tmp";
    runner->scratch = mkdtemp(pool_printf(pool, "%s/memobench-XXXXXX", parent));
    if (!runner->scratch)
        return fail(&runner->error, "cannot make a folder in %s: %s", parent, strerror(errno));
    runner->scratch_lock = leftovers_claim_scratch(runner->scratch);
    runner->stream_paths[0] = "/dev/null";
    runner->stream_paths[1] = try_scratch_path(runner, "stdout");
    runner->stream_paths[2] = try_scratch_path(runner, "stderr");
    return true;
}

void try_runner_close(struct try_runner *runner)
{
    launcher_stop();
    if (runner->scratch) {
        folder_remove(runner->scratch);
        close(runner->scratch_lock);
    }
    line_patterns_release(runner->app.ignore);
    pool_free(&runner->pool);
}

int64_t try_left_ns(const struct try_runner *runner)
{
    return runner->deadline_ns - monotonic_ns();
}

const char *try_scratch_path(struct try_runner *runner, const char *name)
{
    return path_join(&runner->pool, runner->scratch, name);
}

struct words try_setting(struct try_runner *runner, struct words environment, const char *name,
                         const char *value)
{
    struct words copy = environment_copy(&runner->pool, environment);
    environment_set(&runner->pool, &copy, name, value);
    return copy;
}

struct words try_preloading(struct try_runner *runner, const char *relative_path)
{
    return try_preloading_too(runner, runner->environment, relative_path);
}

struct words try_preloading_too(struct try_runner *runner, struct words environment,
                                const char *relative_path)
{
    const char *library = pool_keep(&runner->pool, layout_path(relative_path));
    if (strpbrk(library, " :$")) { /* the loader has no quotes */
        const char *link = try_scratch_path(runner, basename(library));
        if (symlink(library, link) == 0 || errno == EEXIST)
            library = link;
    }
    const char *earlier = environment_get(environment, "LD_PRELOAD");
    return try_setting(runner, environment, "LD_PRELOAD",
                       earlier ? pool_printf(&runner->pool, "%s:%s", earlier, library) : library);
}

const char *try_last_errors(struct try_runner *runner)
{
    return file_read(&runner->pool, runner->stream_paths[2], MOST_ERROR_BYTES, NULL) ?: "";
}

static bool launch(struct try_runner *runner, struct job *job, int64_t most_ns,
                   struct outcome *outcome)
{
    int64_t left_ns = try_left_ns(runner);
    job->folder = ".";
    job->timeout_ns = most_ns < left_ns ? most_ns : left_ns;
    job->stream_paths[1] = runner->stream_paths[1];
    job->stream_paths[2] = runner->stream_paths[2];
    *outcome = (struct outcome){.ending = ENDED_TIMEOUT};
    if (job->timeout_ns > 0)
        launcher_run(job, outcome);
    if (outcome->ending == ENDED_UNSTARTED || outcome->ending == ENDED_NO_STREAM) {
        error_set(&runner->error, "cannot run %s: %s", job->program, strerror(outcome->code));
        runner->failed = true;
    } else if (outcome->ending == ENDED_FLOODING) {
        error_set(&runner->error, "%s printed over %d GiB", job->program,
                  (int)(MAX_STDOUT_BYTES >> 30));
        runner->failed = true;
    }
    return outcome->ending == ENDED_BY_EXIT || outcome->ending == ENDED_BY_SIGNAL;
}

static bool prepare(struct try_runner *runner, struct outcome *outcome)
{
    const char *const arguments[] = {"sh", "-c", runner->app.prepare, NULL};
    struct job job = {.program = "/bin/sh",
                      .arguments = arguments,
                      .environment = runner->environment.items ?: &arguments[3],
                      .stream_paths = {"/dev/null"}};
    if (!launch(runner, &job, INT64_MAX, outcome))
        return false;
    if (outcome->code == 0)
        return true;
    runner->failed = true;
    return fail(&runner->error, "--prepare failed: %.500s", try_last_errors(runner));
}

static bool holds_a_line(const struct output *output, uint64_t digest, struct error *error)
{
    struct output empty = *output;
    uint64_t of_empty;
    empty.stdout_path = "/dev/null";
    return output->files.count || (output_digest(&empty, &of_empty, error) && of_empty != digest);
}

bool try_run(struct try_runner *runner, struct words environment, int64_t most_ns,
             struct try_run *run)
{
    *run = (struct try_run){0};
    if (runner->failed || (runner->app.prepare && !prepare(runner, &run->outcome)))
        return false;
    struct pool pool = {0};
    struct output output = {.app = &runner->app,
                            .patterns = runner->app.outputs,
                            .folder = ".",
                            .stdout_path = runner->stream_paths[1]};
    struct output_files before = output_survey(&pool, &output);
    struct job job = {.program = runner->program,
                      .arguments = runner->command.items,
                      .environment = environment.items ?: (const char *const[]){NULL},
                      .stream_paths = {runner->stream_paths[0]}};
    bool ended = launch(runner, &job, most_ns, &run->outcome);
    if (ended) {
        run->wall_ns = run->outcome.observation.ended_ns - run->outcome.observation.started_ns;
        output.exit_status =
            run->outcome.ending == ENDED_BY_EXIT ? run->outcome.code : -run->outcome.code;
        output_find_written(&pool, &output, before);
        run->missing_output = output_missing(&output);
        runner->failed = !output_digest(&output, &run->digest, &runner->error);
        run->has_output = holds_a_line(&output, run->digest, &runner->error);
    }
    pool_free(&pool);
    return ended && !runner->failed;
}
