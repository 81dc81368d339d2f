#include "harness/publish/publish.h"

#include "harness/base/alloc.h"
#include "harness/base/files.h"
#include "harness/claims/claims.h"
#include "harness/model/predictions.h"
#include "harness/results/output_file.h"
#include "harness/results/page.h"
#include "harness/results/summary_csv.h"
#include "harness/results/summary_table.h"

#include <stdlib.h>

struct loaded_run {
    const char *folder;
    struct results *results;
    struct summary *summary;
    struct claims claims;
    struct predictions *predictions;
};

static bool load(struct loaded_run *run, const struct publish_source *source, struct error *error)
{
    run->folder = source->folder;
    run->results = results_read(source->folder, error);
    if (!run->results)
        return false;
    if (run->results->torn_line)
        fprintf(stderr, "%s/samples.jsonl:%zu: warning: the last line was cut short; left out\n",
                source->folder, run->results->torn_line);
    run->summary = summary_new(run->results);
    run->summary->label = source->label;
    run->predictions = predictions_of_folder(run->summary, run->folder);
    return claims_judge(&run->claims, run->folder, run->summary, error);
}

static void add_totals(struct publish_totals *totals, const struct summary *summary)
{
    for (size_t i = 0; i < summary->line_count; i++) {
        const struct summary_line *line = &summary->lines[i];
        if (!summary_line_is_time(line) || line->kind == COMPARISON_EXTRA)
            continue;
        if (line->verdict == VERDICT_WRONG)
            totals->wrong++;
        else if (line->verdict == VERDICT_FAILED)
            totals->failed++;
        else if (line->verdict == VERDICT_SKIPPED)
            totals->skipped++;
        else
            totals->compared++;
    }
}

static bool write_csv(const struct loaded_run *runs, size_t count, const char *out,
                      struct error *error)
{
    struct output_file file;
    if (!output_file_open(&file, out, "summary.csv", error))
        return false;
    summary_csv_write_header(file.stream);
    for (size_t i = 0; i < count; i++)
        summary_csv_write_lines(file.stream, runs[i].summary);
    if (!output_file_commit(&file, error))
        return false;
    printf("\nSummary: %s/summary.csv\n", out);
    return true;
}

static bool write_claims(const struct loaded_run *runs, size_t count, const char *out,
                         struct error *error)
{
    bool any = false;
    for (size_t i = 0; i < count; i++)
        any = any || runs[i].claims.table;
    if (!any)
        return true;
    struct output_file file;
    if (!output_file_open(&file, out, "claims.csv", error))
        return false;
    claims_csv_write_header(file.stream);
    for (size_t i = 0; i < count; i++)
        claims_csv_write_lines(file.stream, &runs[i].claims, runs[i].summary->label);
    if (!output_file_commit(&file, error))
        return false;
    printf("Claims:  %s/claims.csv\n", out);
    return true;
}

static bool write_predictions(const struct loaded_run *runs, size_t count, const char *out,
                              struct error *error)
{
    struct output_file file;
    if (!output_file_open(&file, out, PREDICTIONS_FILE, error))
        return false;
    predictions_csv_write_header(file.stream);
    for (size_t i = 0; i < count; i++)
        predictions_csv_write_lines(file.stream, runs[i].predictions);
    return output_file_commit(&file, error);
}

static bool write_page(const struct loaded_run *runs, size_t count, const char *out,
                       struct error *error)
{
    fflush(stdout);
    char *python = page_find_python();
    if (!python) {
        fputs("report.html was not drawn: no python3 here imports matplotlib and Jinja2. Install "
              "python3-matplotlib and python3-jinja2 (or set PYTHON), then use 'memobench report'; "
              "or copy the run folder to another machine and draw it there.\n",
              stderr);
        return true;
    }
    json_t *descriptions = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(descriptions,
                              page_describe_run(runs[i].summary, runs[i].results, runs[i].folder));
    for (size_t i = 0; i < count; i++)
        claims_describe(&runs[i].claims, json_array_get(descriptions, i));
    for (size_t i = 0; i < count; i++)
        json_object_set_new(json_array_get(descriptions, i), "predictions",
                            predictions_to_json(runs[i].predictions));
    bool ok = page_draw(python, descriptions, out, error);
    if (ok)
        printf("Report:  %s/report.html\n", out);
    json_decref(descriptions);
    free(python);
    return ok;
}

bool publish_runs(const struct publish_source *sources, size_t count, const char *out,
                  struct publish_totals *totals, struct error *error)
{
    struct loaded_run *runs = alloc_zeroed(count, sizeof *runs);
    struct publish_totals sum = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = load(&runs[i], &sources[i], error);
    for (size_t i = 0; ok && i < count; i++) {
        summary_table_print(stdout, runs[i].summary);
        predictions_print(stdout, runs[i].predictions);
        claims_print(stdout, &runs[i].claims, runs[i].summary->label);
        add_totals(&sum, runs[i].summary);
    }
    if (totals)
        *totals = sum;
    if (ok && out)
        ok = folder_make(out, error) && write_csv(runs, count, out, error) &&
             write_predictions(runs, count, out, error) && write_claims(runs, count, out, error) &&
             write_page(runs, count, out, error);
    fflush(stdout);

    for (size_t i = 0; i < count; i++) {
        predictions_free(runs[i].predictions);
        claims_free(&runs[i].claims);
        summary_free(runs[i].summary);
        results_free(runs[i].results);
    }
    free(runs);
    return ok;
}

bool publish_run(const char *folder, struct publish_totals *totals, struct error *error)
{
    const struct publish_source source = {.folder = folder};
    return publish_runs(&source, 1, folder, totals, error);
}
