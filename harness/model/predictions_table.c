/* The predictions for a terminal, as predictions.csv, and for the page. */
#include "harness/model/predictions.h"

#include "harness/base/alloc.h"
#include "harness/results/csv.h"
#include "harness/results/json_figure.h"
#include "harness/results/json_text.h"
#include "harness/results/text_table.h"

#include <math.h>
#include <stdlib.h>

#define BASIS "modelled"

enum {
    DIGITS = 6
};

static char *cell(const char *format, double number)
{
    return isfinite(number) ? alloc_printf(format, number) : alloc_printf("-");
}

static void print_judged(FILE *file, const struct predictions *predictions)
{
    struct text_table table = {.alignment = "lllrrrr"};
    text_table_add_row(&table, (const char *[]){"app", "input", "variant", "predicted", "measured",
                                                "error", "ceiling"});
    for (size_t i = 0; i < predictions->count; i++) {
        const struct prediction *row = &predictions->rows[i];
        if (!row->judged)
            continue;
        text_table_add(&table, row->line->row->app);
        text_table_add(&table, row->line->row->input);
        text_table_add(&table, row->line->variant);
        text_table_add_owned(&table, cell("%.2f", row->speedup));
        text_table_add_owned(&table, cell("%.2f", row->line->ratio.median));
        text_table_add_owned(&table, cell("%+.0f%%", 100 * row->error));
        text_table_add_owned(&table, cell("%.2f", row->ceiling));
    }
    text_table_print_and_free(file, &table);
}

void predictions_print(FILE *file, const struct predictions *predictions)
{
    if (!predictions->count)
        return;
    size_t missing = 0;
    for (size_t i = 0; i < predictions->count; i++)
        missing += predictions->rows[i].reason != NULL;
    fprintf(file, "\nPredicted speedups (" BASIS "): %zu of %zu rows have one.\n",
            predictions->count - missing, predictions->count);
    print_judged(file, predictions);
    if (predictions->judged)
        fprintf(
            file,
            "Over these %zu, measured outside %.2f to %.2f: median error %.1f%%, worst %.1f%%.\n",
            predictions->judged, UNJUDGED_FROM, UNJUDGED_TO, 100 * predictions->median_error,
            100 * predictions->worst_error);
}

void predictions_csv_write_header(FILE *file)
{
    fputs("app,input,variant,predicted,measured,low,high,error,ceiling,judged,basis,reason,label\n",
          file);
}

static void write_line(FILE *file, const char *const names[3], const double figures[6], bool judged,
                       const char *reason, const char *label)
{
    for (int i = 0; i < 3; i++)
        csv_write_text(file, names[i], ',');
    for (int i = 0; i < 6; i++)
        csv_write_number(file, figures[i], DIGITS);
    fputs(judged ? "yes," BASIS "," : "no," BASIS ",", file);
    char *why = reason ? alloc_printf("not available: %s", reason) : NULL;
    csv_write_text(file, why, ',');
    csv_write_text(file, label, '\n');
    free(why);
}

void predictions_csv_write_lines(FILE *file, const struct predictions *predictions)
{
    const char *label = predictions->summary->label;
    if (predictions->reason)
        write_line(file, (const char *[3]){NULL}, (double[]){NAN, NAN, NAN, NAN, NAN, NAN}, false,
                   predictions->reason, label);
    for (size_t i = 0; i < predictions->count; i++) {
        const struct prediction *row = &predictions->rows[i];
        const struct summary_line *line = row->line;
        write_line(file, (const char *[]){line->row->app, line->row->input, line->variant},
                   (double[]){row->speedup, line->ratio.median, line->ratio.low, line->ratio.high,
                              row->error, row->ceiling},
                   row->judged, row->reason, label);
    }
}

json_t *predictions_to_json(const struct predictions *predictions)
{
    json_t *rows = json_array();
    for (size_t i = 0; i < predictions->count; i++) {
        const struct prediction *row = &predictions->rows[i];
        const struct summary_line *line = row->line;
        json_array_append_new(
            rows,
            json_pack("{ss ss ss so so so so so so sb so}", "app", line->row->app, "input",
                      line->row->input, "variant", line->variant, "predicted",
                      json_figure(row->speedup), "measured", json_figure(line->ratio.median), "low",
                      json_figure(line->ratio.low), "high", json_figure(line->ratio.high), "error",
                      json_figure(row->error), "ceiling", json_figure(row->ceiling), "judged",
                      row->judged, "reason", json_text(row->reason)));
    }
    return json_pack("{ss ss? sI so so so}", "basis", BASIS, "reason", predictions->reason,
                     "judged", (json_int_t)predictions->judged, "median_error",
                     json_figure(predictions->median_error), "worst_error",
                     json_figure(predictions->worst_error), "rows", rows);
}
