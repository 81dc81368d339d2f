#include "harness/results/page.h"

#include "harness/base/alloc.h"
#include "harness/base/layout.h"
#include "harness/results/json_figure.h"
#include "harness/results/json_text.h"
#include "harness/results/output_file.h"
#include "harness/results/run_json.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* draw_report.py's exit status when the page is whole but for a file that it could not read. */
enum {
    DRAWN_WITH_A_GAP = 3
};

static json_t *describe_line(const struct summary_line *line)
{
    return json_pack(
        "{ss ss ss ss? ss ss ss ss ss ss? so so so so so so so sI sI sb so so so}", "app",
        line->row->app, "input", line->row->input, "variant", line->variant, "baseline",
        line->baseline, "kind", comparison_kind_name(line->kind), "metric", line->metric->name,
        "unit", line->metric->unit, "basis", line->basis, "verdict", verdict_name(line->verdict),
        "reason", line->reason, "ratio", json_figure(line->ratio.median), "low",
        json_figure(line->ratio.low), "high", json_figure(line->ratio.high), "baseline_median",
        json_figure(line->baseline_median), "variant_median", json_figure(line->variant_median),
        "calls", json_figure(line->calls), "hits", json_figure(line->hits), "pairs",
        (json_int_t)line->pairs, "flagged", (json_int_t)line->flagged_pairs, "outputs_differ",
        line->outputs_differ, "tolerance", json_figure(line->tolerance), "largest_error",
        json_figure(line->error.largest), "mean_error", json_figure(line->error.mean));
}

static json_t *describe_mean(const struct summary_mean *mean)
{
    const struct summary_line *line = mean->first;
    return json_pack("{ss ss ss ss so sI sI}", "app", line->row->app, "variant", line->variant,
                     "kind", comparison_kind_name(line->kind), "basis", line->basis, "ratio",
                     json_figure(mean->ratio), "inputs_measured", (json_int_t)mean->inputs_measured,
                     "inputs", (json_int_t)mean->inputs);
}

/* A path need not be UTF-8, so it travels as a list of bytes. */
static json_t *describe_path(const char *path)
{
    json_t *bytes = json_array();
    for (; *path; path++)
        json_array_append_new(bytes, json_integer((unsigned char)*path));
    return bytes;
}

json_t *page_describe_run(const struct summary *summary, const struct results *results,
                          const char *folder)
{
    json_t *lines = json_array(), *means = json_array();
    for (size_t i = 0; i < summary->line_count; i++)
        json_array_append_new(lines, describe_line(&summary->lines[i]));
    for (size_t i = 0; i < summary->mean_count; i++)
        json_array_append_new(means, describe_mean(&summary->means[i]));
    return json_pack("{so so so so so sb sI sI sO}", "label", json_text(summary->label), "folder",
                     describe_path(folder), "run", run_to_json(summary->run), "lines", lines,
                     "means", means, "torn", results->torn_line != 0, "samples",
                     (json_int_t)summary->sample_count, "flagged_samples",
                     (json_int_t)summary->flagged_samples, "flag_counts", summary->flag_counts);
}

/* The exit status, or -1 if the program did not start or was killed. */
static int run_program(const char *const *argv, int input_fd, int output_fd, int error_fd)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, input_fd, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output_fd, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, error_fd, STDERR_FILENO);
    pid_t child;
    int status = posix_spawnp(&child, argv[0], &actions, NULL, (char *const *)argv, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (status != 0)
        return -1;
    while (waitpid(child, &status, 0) < 0)
        if (errno != EINTR)
            return -1;
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

/* Here and below, the empty entry of sys.path goes: nothing is imported from the current folder. */
static bool can_draw(const char *python)
{
    const char *probe = "import sys; sys.path = [p for p in sys.path if p]; "
                        "assert sys.version_info >= (3, 8); import matplotlib, jinja2";
    int null = open("/dev/null", O_RDWR | O_CLOEXEC);
    if (null < 0)
        return false;
    int status = run_program((const char *[]){python, "-B", "-c", probe, NULL}, null, null, null);
    close(null);
    return status == 0;
}

char *page_find_python(void)
{
    const char *chosen = getenv("PYTHON"), *path = getenv("PATH");
    if (chosen && *chosen && can_draw(chosen))
        return alloc_printf("%s", chosen);
    char *folders = alloc_printf("%s:/usr/bin", path ? path : ""), *rest, *python = NULL;
    for (char *folder = strtok_r(folders, ":", &rest); folder && !python;
         folder = strtok_r(NULL, ":", &rest)) {
        python = alloc_printf("%s/python3", folder);
        if (access(python, X_OK) != 0 || !can_draw(python)) {
            free(python);
            python = NULL;
        }
    }
    free(folders);
    return python;
}

static bool draw_from(FILE *input, const char *python, const char *module, const char *out,
                      struct error *error)
{
    struct output_file page;
    if (!output_file_open(&page, out, "report.html", error))
        return false;
    const char *start = "import sys; sys.path = [p for p in sys.argv[1:2] + sys.path if p]; "
                        "import runpy; runpy.run_module(sys.argv[2], run_name='__main__')";
    char *share = layout_path("share/memobench");
    int status = run_program((const char *[]){python, "-B", "-c", start, share, module, out, NULL},
                             fileno(input), fileno(page.stream), STDERR_FILENO);
    free(share);
    if (status != 0 && status != DRAWN_WITH_A_GAP) {
        output_file_discard(&page);
        return fail(error, "%s/report.html was not drawn: %s failed", out, python);
    }
    if (!output_file_commit(&page, error))
        return false;
    return status == 0 || fail(error, "%s/report.html was drawn without the file named above", out);
}

bool page_draw_with(const char *python, const char *module, const json_t *data, const char *out,
                    struct error *error)
{
    FILE *input = tmpfile();
    bool ok = input && json_dumpf(data, input, JSON_COMPACT) == 0 && fflush(input) == 0 &&
              lseek(fileno(input), 0, SEEK_SET) == 0;
    if (ok)
        ok = draw_from(input, python, module, out, error);
    else
        error_set(error, "cannot write a temporary file for the page: %s", strerror(errno));
    if (input)
        fclose(input);
    return ok;
}

bool page_draw(const char *python, const json_t *runs, const char *out, struct error *error)
{
    return page_draw_with(python, "report.draw_report", runs, out, error);
}
