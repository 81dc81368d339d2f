#include "harness/results/summary_csv.h"

#include <locale.h>
#include <math.h>
#include <string.h>

void summary_csv_write_header(FILE *file)
{
    fputs("app,input,variant,metric,ratio,low,high,pairs,basis,verdict,baseline,kind,unit,"
          "baseline_median,variant_median,calls,hits,flagged,reason,label\n",
          file);
}

/* A spreadsheet runs a cell that begins like a formula, quoted or not. The apostrophe that stops
 * it is escaped the same way, so that two names never become one. */
static void write_text(FILE *file, const char *text, char end)
{
    if (text && *text) {
        bool quoted = strpbrk(text, ",;\"\t\r\n") != NULL;
        if (quoted)
            fputc('"', file);
        if (strchr("=+-@'\t\r", *text))
            fputc('\'', file);
        for (; *text; text++) {
            if (*text == '"')
                fputc('"', file);
            fputc(*text, file);
        }
        if (quoted)
            fputc('"', file);
    }
    fputc(end, file);
}

static void write_number(FILE *file, double number, int digits)
{
    if (!isnan(number))
        fprintf(file, "%.*g", digits, number);
    fputc(',', file);
}

static void write_line(FILE *file, const struct summary_line *line, const char *label)
{
    enum {
        RATIO_DIGITS = 9,
        COUNT_DIGITS = 15,
    };
    write_text(file, line->row->app, ',');
    write_text(file, line->row->input, ',');
    write_text(file, line->variant, ',');
    write_text(file, line->metric->name, ',');
    write_number(file, line->ratio.median, RATIO_DIGITS);
    write_number(file, line->ratio.low, RATIO_DIGITS);
    write_number(file, line->ratio.high, RATIO_DIGITS);
    fprintf(file, "%zu,", line->pairs);
    write_text(file, line->basis, ',');
    write_text(file, verdict_name(line->verdict), ',');
    write_text(file, line->baseline, ',');
    write_text(file, comparison_kind_name(line->kind), ',');
    write_text(file, line->metric->unit, ',');
    write_number(file, line->baseline_median, COUNT_DIGITS);
    write_number(file, line->variant_median, COUNT_DIGITS);
    write_number(file, line->calls, COUNT_DIGITS);
    write_number(file, line->hits, COUNT_DIGITS);
    fprintf(file, "%zu,", line->flagged_pairs);
    write_text(file, line->reason, ',');
    write_text(file, label, '\n');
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
