#include "harness/results/folder.h"

#include "harness/base/alloc.h"
#include "harness/base/files.h"
#include "harness/results/json_text.h"
#include "harness/results/output_file.h"
#include "harness/results/run_json.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct run_folder {
    char *path, *samples_path;
    int samples_fd;
};

/* O_EXCL also keeps two runs that start together out of one folder. */
static bool claim(struct run_folder *folder, struct error *error)
{
    char *run_path = alloc_printf("%s/run.json", folder->path);
    bool described = access(run_path, F_OK) == 0;
    free(run_path);
    if (!described)
        folder->samples_fd =
            open(folder->samples_path, O_WRONLY | O_CREAT | O_EXCL | O_APPEND | O_CLOEXEC, 0666);
    if (folder->samples_fd >= 0)
        return true;
    if (described || errno == EEXIST)
        return fail(error, "%s holds a run already; name another folder, or remove that one",
                    folder->path);
    return fail(error, "cannot write %s: %s", folder->samples_path, strerror(errno));
}

static struct run_folder *folder_new(const char *path)
{
    struct run_folder *folder = alloc_zeroed(1, sizeof *folder);
    folder->path = alloc_printf("%s", path);
    folder->samples_path = alloc_printf("%s/samples.jsonl", path);
    folder->samples_fd = -1;
    return folder;
}

struct run_folder *run_folder_reopen(const char *path, struct error *error)
{
    struct run_folder *folder = folder_new(path);
    folder->samples_fd = open(folder->samples_path, O_WRONLY | O_APPEND | O_CLOEXEC);
    if (folder->samples_fd >= 0)
        return folder;
    error_set(error, "cannot write %s: %s", folder->samples_path, strerror(errno));
    run_folder_close(folder);
    return NULL;
}

struct run_folder *run_folder_create(const char *path, const struct run *run, struct error *error)
{
    struct run_folder *folder = folder_new(path);
    if (folder_make(path, error) && claim(folder, error)) {
        if (run_folder_save(folder, run, error))
            return folder;
        unlink(folder->samples_path);
    }
    run_folder_close(folder);
    return NULL;
}

bool run_folder_save(struct run_folder *folder, const struct run *run, struct error *error)
{
    struct output_file file;
    if (!output_file_open(&file, folder->path, "run.json", error))
        return false;
    json_t *document = run_to_json(run);
    int status = json_dumpf(document, file.stream, JSON_INDENT(2));
    json_decref(document);
    if (status != 0 && !ferror(file.stream)) {
        error_set(error, "cannot write %s: the run's description is not valid JSON", file.path);
        output_file_discard(&file);
        return false;
    }
    fputc('\n', file.stream);
    return output_file_commit(&file, error);
}

static json_t *values_to_json(const struct sample *sample)
{
    json_t *metrics = json_object();
    for (size_t i = 0; i < sample->value_count; i++) {
        double value = sample->values[i].value;
        if (!isfinite(value) || value < 0)
            continue; /* no measurement, and it would make the whole file unreadable */
        bool whole = value == floor(value) && value < 0x1p53;
        json_object_set_new(metrics, sample->values[i].key,
                            whole ? json_integer((json_int_t)value) : json_real(value));
    }
    return metrics;
}

static char *sample_line(const struct sample *sample)
{
    json_t *object = json_object();
    json_set_text(object, "app", sample->row->app);
    json_set_text(object, "input", sample->row->input);
    json_set_text(object, "variant", sample->row->variant);
    json_object_set_new(object, "round", json_integer(sample->round));
    json_set_text(object, "status", result_status_name(sample->status));
    json_set_text(object, "reason", sample->reason);
    json_set_text(object, "output_digest", sample->output_digest);
    json_object_set_new(object, "metrics", values_to_json(sample));
    if (sample->flag_count) {
        json_t *flags = json_array();
        for (size_t i = 0; i < sample->flag_count; i++)
            json_array_append_new(flags, json_text(sample->flags[i]));
        json_object_set_new(object, "flags", flags);
    }
    char *text = json_dumps(object, JSON_COMPACT);
    char *line = text ? alloc_printf("%s\n", text) : NULL;
    free(text);
    json_decref(object);
    return line;
}

bool run_folder_append(struct run_folder *folder, const struct sample *sample, struct error *error)
{
    char *line = sample_line(sample);
    if (!line)
        return fail(error, "cannot write %s: out of memory", folder->samples_path);
    bool ok = true;
    for (size_t done = 0, length = strlen(line); ok && done < length;) {
        ssize_t written = write(folder->samples_fd, line + done, length - done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno != EINTR)
            ok = fail(error, "cannot write %s: %s", folder->samples_path, strerror(errno));
    }
    free(line);
    return ok;
}

void run_folder_close(struct run_folder *folder)
{
    if (!folder)
        return;
    if (folder->samples_fd >= 0)
        close(folder->samples_fd);
    free(folder->path);
    free(folder->samples_path);
    free(folder);
}
