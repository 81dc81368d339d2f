#include "harness/results/summary_csv.h"

#include "harness/results/csv.h"

#include <locale.h>

void summary_csv_write_header(FILE *file)
{
    fputs("app,input,variant,metric,ratio,low,high,pairs,basis,verdict,baseline,kind,unit,"
          "baseline_median,variant_median,calls,hits,flagged,reason,label,"
          "tolerance,largest_error,mean_error\n",
          file);
}

static void write_line(FILE *file, const struct summary_line *line, const char *label)
{
    enum {
        RATIO_DIGITS = 9,
        COUNT_DIGITS = 15,
    };
    csv_write_text(file, line->row->app, ',');
    csv_write_text(file, line->row->input, ',');
    csv_write_text(file, line->variant, ',');
    csv_write_text(file, line->metric->name, ',');
    csv_write_number(file, line->ratio.median, RATIO_DIGITS);
    csv_write_number(file, line->ratio.low, RATIO_DIGITS);
    csv_write_number(file, line->ratio.high, RATIO_DIGITS);
    fprintf(file, "%zu,", line->pairs);
    csv_write_text(file, line->basis, ',');
    csv_write_text(file, verdict_name(line->verdict), ',');
    csv_write_text(file, line->baseline, ',');
    csv_write_text(file, comparison_kind_name(line->kind), ',');
    csv_write_text(file, line->metric->unit, ',');
    csv_write_number(file, line->baseline_median, COUNT_DIGITS);
    csv_write_number(file, line->variant_median, COUNT_DIGITS);
    csv_write_number(file, line->calls, COUNT_DIGITS);
    csv_write_number(file, line->hits, COUNT_DIGITS);
    fprintf(file, "%zu,", line->flagged_pairs);
    csv_write_text(file, line->reason, ',');
    csv_write_text(file, label, ',');
    csv_write_number(file, line->tolerance, RATIO_DIGITS);
    csv_write_number(file, line->error.largest, RATIO_DIGITS);
    csv_write_last_number(file, line->error.mean, RATIO_DIGITS);
}

void summary_csv_write_lines(FILE *file, const struct summary *summary)
{
    locale_t with_points = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    locale_t earlier = uselocale(with_points);
    for (size_t i = 0; i < summary->line_count; i++)
        write_line(file, &summary->lines[i], summary->label);
    uselocale(earlier);
    if (with_points)
        freelocale(with_points);
}
