#include "harness/model/predictions.h"

#include "harness/base/alloc.h"
#include "harness/base/files.h"
#include "harness/model/formula.h"
#include "harness/results/calibration.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Calls are counted over all threads, so their time is set against that of all threads. */
static double baseline_work_ns(const struct summary *summary, const struct summary_line *time)
{
    for (size_t i = 0; i < summary->line_count; i++) {
        const struct summary_line *line = &summary->lines[i];
        if (line->row == time->row && line->kind == time->kind &&
            strcmp(line->metric->key, METRIC_KEY_CPU_TIME) == 0)
            return fmax(time->baseline_median, line->baseline_median);
    }
    return time->baseline_median;
}

static double speedup(double work_ns, double saved_ns)
{
    return saved_ns < work_ns ? work_ns / (work_ns - saved_ns) : NAN;
}

static struct prediction predict(const struct summary *summary, const struct summary_line *line,
                                 const json_t *calibration)
{
    struct prediction row = {.line = line, .speedup = NAN, .ceiling = NAN, .error = NAN};
    struct saving saving;
    struct error error;
    double work_ns = baseline_work_ns(summary, line), measured = line->ratio.median;
    if (!saving_predict(line->row->functions, calibration, work_ns, &saving, &error)) {
        row.reason = alloc_printf("%s", error.message);
        return row;
    }
    /* Costs that the baseline refutes may still leave a sliver of it, and so any speedup at all. */
    row.ceiling = speedup(work_ns, saving.most_ns);
    row.speedup = isnan(row.ceiling) ? NAN : speedup(work_ns, saving.predicted_ns);
    if (isnan(row.speedup))
        row.reason = alloc_printf("the calls that repeat were timed at over the whole baseline");
    row.error = row.speedup / measured - 1;
    row.judged = !summary->run->smoke && !isnan(row.error) &&
                 (measured < UNJUDGED_FROM || measured > UNJUDGED_TO);
    return row;
}

static bool was_counted_and_timed(const struct summary_line *line)
{
    return summary_line_is_time(line) && line->kind == COMPARISON_VARIANT && line->row->functions &&
           strcmp(line->basis, "measured") == 0 && isfinite(line->ratio.median);
}

static void judge(struct predictions *predictions)
{
    double *errors = alloc_zeroed(predictions->count + 1, sizeof *errors);
    for (size_t i = 0; i < predictions->count; i++)
        if (predictions->rows[i].judged)
            errors[predictions->judged++] = fabs(predictions->rows[i].error);
    if (predictions->judged) {
        predictions->median_error = estimate_median(errors, predictions->judged).median;
        predictions->worst_error = errors[predictions->judged - 1];
    }
    free(errors);
}

/* `calibration` may be NULL, and `why_not` then says why. */
static struct predictions *predictions_new(const struct summary *summary, const json_t *calibration,
                                           const char *why_not)
{
    struct predictions *predictions = alloc_zeroed(1, sizeof *predictions);
    *predictions =
        (struct predictions){.summary = summary, .median_error = NAN, .worst_error = NAN};
    for (size_t i = 0; calibration && i < summary->line_count; i++) {
        if (!was_counted_and_timed(&summary->lines[i]))
            continue;
        predictions->rows =
            alloc_one_more(predictions->rows, predictions->count, sizeof *predictions->rows);
        predictions->rows[predictions->count++] = predict(summary, &summary->lines[i], calibration);
    }
    if (!predictions->count)
        predictions->reason =
            alloc_printf("%s", calibration ? "no variant was both counted and timed" : why_not);
    judge(predictions);
    return predictions;
}

struct predictions *predictions_of_folder(const struct summary *summary, const char *folder)
{
    struct pool pool = {0};
    struct error error;
    const char *path = path_join(&pool, folder, CALIBRATION_FILE);
    json_t *calibration = path_exists(path) ? calibration_read(path, &error) : NULL;
    /* No path in the reason: a report is the same wherever its folder lies. */
    struct predictions *predictions = predictions_new(
        summary, calibration,
        path_exists(path) ? "the run's " CALIBRATION_FILE " cannot be read"
                          : "the run has no " CALIBRATION_FILE "; on the machine that made it, use "
                            "'memobench calibrate --out FOLDER/" CALIBRATION_FILE "'");
    json_decref(calibration);
    pool_free(&pool);
    return predictions;
}

void predictions_free(struct predictions *predictions)
{
    if (!predictions)
        return;
    for (size_t i = 0; i < predictions->count; i++)
        free(predictions->rows[i].reason);
    free(predictions->rows);
    free(predictions->reason);
    free(predictions);
}
