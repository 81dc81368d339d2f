#include "harness/experiment/resume.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "harness/base/digest.h"
#include "harness/base/files.h"
#include "harness/experiment/progress.h"
#include "harness/results/json_file.h"
#include "harness/results/json_text.h"
#include "harness/results/likeness.h"
#include "harness/results/output_file.h"

#define RECORD_NAME "resume.json"

enum {
    RECORD_VERSION = 1,
    MAX_RECORD_MIB = 16,
};

static bool read_record(struct pool *pool, struct resume *resume, const char *folder,
                        struct error *error)
{
    const char *path = path_join(pool, folder, RECORD_NAME);
    if (access(path, F_OK) != 0 && errno == ENOENT)
        return true;
    resume->record = json_file_read(path, MAX_RECORD_MIB, error);
    if (!resume->record)
        return false;
    if (json_integer_value(json_object_get(resume->record, "version")) != RECORD_VERSION)
        return fail(error, "%s: this memobench reads only version %d", path, RECORD_VERSION);
    resume->scratch = json_string_value(json_object_get(resume->record, "scratch"));
    return true;
}

bool resume_read(struct resume *resume, const char *folder, struct error *error)
{
    struct pool pool = {0};
    const char *samples = path_join(&pool, folder, "samples.jsonl");
    struct stat status;
    bool ok = true;
    if (path_exists(path_join(&pool, folder, "run.json"))) {
        resume->earlier = results_read(folder, error);
        ok = resume->earlier && read_record(&pool, resume, folder, error);
    } else if (stat(samples, &status) == 0 && status.st_size == 0) {
        unlink(samples); /* killed between claiming the folder and describing the run */
    }
    pool_free(&pool);
    return ok;
}

void resume_release(struct resume *resume)
{
    results_free(resume->earlier);
    json_decref(resume->record);
}

bool resume_has_plan(const struct resume *resume)
{
    for (size_t i = 0; resume->earlier && i < resume->earlier->run->row_count; i++)
        if (resume->earlier->run->rows[i]->rounds > 0)
            return true;
    return false;
}

bool resume_has_every_row(const struct resume *resume)
{
    for (size_t i = 0; resume->earlier && i < resume->earlier->run->row_count; i++) {
        const struct run_row *row = resume->earlier->run->rows[i];
        if (row->rounds > 0 && row->status == RESULT_OK && resume->earlier->series[i].count == 0)
            return false;
    }
    return resume_has_plan(resume);
}

bool resume_check_description(const struct resume *resume, const struct experiment *experiment,
                              struct run *run, struct error *error)
{
    const struct run *earlier = resume->earlier->run;
    if (!likeness_of_experiments(earlier, run, error) || !likeness_of_machines(earlier, run, error))
        return false;
    json_t *shard = json_object_get(run->experiment, "shard");
    if (shard && !json_equal(shard, json_object_get(earlier->experiment, "shard")))
        return fail(error, "it holds another shard");
    if (experiment->seed >= 0 && experiment->seed != earlier->seed)
        return fail(error, "the seed is %lld, not %lld", experiment->seed, earlier->seed);
    run->seed = earlier->seed;
    free(run->started);
    run->started = text_copy(earlier->started);
    return true;
}

static const char *file_digest(struct pool *pool, const char *path)
{
    uint64_t digest = DIGEST_EMPTY;
    return digest_add_file(&digest, path) ? pool_printf(pool, "%016" PRIx64, digest) : "";
}

/* The scripts and data that a command names. What the pilot wrote is output, and may change. */
static void add_named_files(struct pool *pool, const struct group *group, const char *command,
                            struct timespec began, json_t *files)
{
    struct words words = words_split(pool, command ? command : "", " \t\n;|&<>='\"");
    for (size_t i = 0; i < words.count; i++) {
        const char *folder = group->app->source ? group->app->source : group->app->folder;
        const char *path = path_join(pool, folder, words.items[i]);
        struct stat status;
        if (json_object_get(files, path) || stat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
            status.st_blocks == 0) /* as under /proc and /sys */
            continue;
        if (status.st_ctim.tv_sec < began.tv_sec ||
            (status.st_ctim.tv_sec == began.tv_sec && status.st_ctim.tv_nsec < began.tv_nsec))
            json_set_text(files, path, file_digest(pool, path));
    }
}

bool resume_record(const struct plan *plan, struct error *error)
{
    struct output_file file;
    if (!output_file_open(&file, plan->workspace->run_folder, RECORD_NAME, error))
        return false;
    struct pool pool = {0};
    json_t *files = json_object();
    for (size_t i = 0; i < plan->group_count; i++) {
        const struct group *group = &plan->groups[i];
        add_named_files(&pool, group, group->app->run, plan->began, files);
        add_named_files(&pool, group, group->input->args, plan->began, files);
        add_named_files(&pool, group, group->input->stdin_path, plan->began, files);
    }
    json_t *record = json_pack("{si ss so}", "version", RECORD_VERSION, "scratch",
                               plan->workspace->folder, "files", files);
    json_dumpf(record, file.stream, JSON_INDENT(2));
    json_decref(record);
    pool_free(&pool);
    return output_file_commit(&file, error);
}

void resume_forget(const char *folder)
{
    struct pool pool = {0};
    unlink(path_join(&pool, folder, RECORD_NAME));
    struct words drafts = path_glob(&pool, folder, ".r*.json.[0-9]*"); /* cut short by a kill */
    for (size_t i = 0; i < drafts.count; i++)
        unlink(drafts.items[i]);
    pool_free(&pool);
}

static bool check_files(struct pool *pool, const struct resume *resume, struct error *error)
{
    const char *path;
    json_t *digest;
    json_object_foreach(json_object_get(resume->record, "files"), path, digest)
    {
        if (!json_is_string(digest) ||
            strcmp(json_string_value(digest), file_digest(pool, path)) != 0)
            return fail(error, "%s has changed", path);
    }
    return true;
}

/* A kill may fall between a bad sample and the saving of its row. */
static const struct stored_sample *first_bad_sample(const struct series *series)
{
    for (size_t i = 0; i < series->count; i++)
        if (series->samples[i].status != RESULT_OK)
            return &series->samples[i];
    return NULL;
}

static bool adopt_row(struct pool *pool, const struct results *earlier, struct trial *trial,
                      struct error *error)
{
    struct run_row *row = trial->row;
    const struct run_row *old = run_find_row(earlier->run, row->app, row->input, row->variant);
    if (!old)
        return fail(error, "the earlier run has no such row");
    const struct series *series = &earlier->series[old->index];
    const struct stored_sample *bad = first_bad_sample(series);
    row->rounds = old->rounds;
    if (!row->simulation)
        row->simulation = json_incref(old->simulation);
    if (old->status != RESULT_OK)
        approximation_forget(row);
    approximation_record(row, approximation_deviation(old));
    if (old->status != RESULT_OK)
        run_row_set_status(row, old->status, old->reason);
    else if (bad)
        run_row_set_status(row, bad->status, bad->reason);
    else if (trial->baseline && !trial_is_active(trial->baseline))
        run_row_set_status(row, RESULT_OK, NULL);
    else if (row->status != RESULT_OK)
        return fail(error, "it is now %s: %s", result_status_name(row->status), row->reason);
    if (!trial_is_active(trial) || series->count == 0)
        return true;
    if (old->binary_hash && row->binary_hash && strcmp(old->binary_hash, row->binary_hash) != 0)
        return fail(error, "its program or a library has changed (as one that holds the time of "
                           "its build always does)");
    const char *digest = pool_printf(pool, "%016" PRIx64, trial->digest);
    /* Under a tolerance the output may vary; its baseline's row shows a change of input. */
    return row->approximation || strcmp(series->samples[0].output_digest, digest) == 0 ||
           fail(error, "its output has changed");
}

/* Simulated figures are in the samples already. */
static bool adopt_metrics(const struct run *earlier, struct run *run, struct error *error)
{
    for (size_t i = 0; i < earlier->metric_count; i++) {
        const struct run_metric *old = &earlier->metrics[i];
        size_t at = 0;
        while (at < run->metric_count && strcmp(run->metrics[at].name, old->name) != 0)
            at++;
        if (at == run->metric_count && strcmp(old->basis, "simulated") == 0)
            run_add_metric(run, old->name, old->key, old->unit, old->basis);
        else if (at == run->metric_count || strcmp(run->metrics[at].basis, old->basis) != 0)
            return fail(error, "%s was %s, and now is not", old->name, old->basis);
    }
    return true;
}

static void adopt_notes(const struct run *earlier, struct run *run)
{
    for (size_t i = 0; i < json_array_size(earlier->notes); i++) {
        json_t *note = json_array_get(earlier->notes, i);
        bool known = false;
        for (size_t j = 0; j < json_array_size(run->notes); j++)
            known |= json_equal(json_object_get(note, "subject"),
                                json_object_get(json_array_get(run->notes, j), "subject"));
        if (!known)
            json_array_append(run->notes, note);
    }
}

/* The next sample must begin a line. */
static bool mend_last_line(struct pool *pool, const struct results *earlier, const char *folder,
                           struct error *error)
{
    const char *path = path_join(pool, folder, "samples.jsonl");
    FILE *file = fopen(path, "r+e");
    if (!file)
        return fail(error, "cannot write %s: %s", path, strerror(errno));
    off_t size = 0, whole_lines = 0;
    for (int byte; (byte = getc_unlocked(file)) != EOF;) {
        size++;
        if (byte == '\n')
            whole_lines = size;
    }
    bool ok = !ferror(file);
    if (ok && size > whole_lines)
        ok = earlier->torn_line ? ftruncate(fileno(file), whole_lines) == 0
                                : pwrite(fileno(file), "\n", 1, size) == 1;
    if (!ok)
        error_set(error, "cannot write %s: %s", path, strerror(errno));
    fclose(file);
    return ok;
}

bool resume_adopt(const struct resume *resume, struct plan *plan, unsigned *rounds,
                  struct error *error)
{
    struct pool *pool = &plan->workspace->pool;
    const struct results *earlier = resume->earlier;
    if (earlier->run->row_count != plan->run->row_count)
        return fail(error, "it has %zu rows, not %zu", earlier->run->row_count,
                    plan->run->row_count);
    if (!check_files(pool, resume, error) || !adopt_metrics(earlier->run, plan->run, error))
        return false;
    adopt_notes(earlier->run, plan->run);
    *rounds = 0;
    for (struct group *group = plan->groups; group < plan->groups + plan->group_count; group++) {
        for (size_t i = 0; i < group->trial_count; i++) {
            const struct run_row *row = group->trials[i].row;
            if (!adopt_row(pool, earlier, &group->trials[i], error))
                return fail(error, "%s/%s, %s: %s", row->app, row->input, row->variant,
                            error->message);
            *rounds = row->rounds > *rounds ? row->rounds : *rounds;
        }
    }
    size_t kept = 0;
    for (size_t i = 0; i < earlier->run->row_count; i++)
        kept += earlier->series[i].count;
    progress_say("resuming %u rounds; %zu samples are kept", *rounds, kept);
    return mend_last_line(pool, earlier, plan->workspace->run_folder, error);
}
