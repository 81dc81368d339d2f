#include "harness/results/summary_table.h"

#include "harness/base/alloc.h"
#include "harness/results/fields.h"
#include "harness/results/text_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static char *variant_cell(const struct summary_line *line)
{
    bool marked = line->kind != COMPARISON_NOISE_FLOOR || strstr(line->variant, "A/A");
    return alloc_printf("%s%s", line->variant, marked ? "" : " (A/A)");
}

static char *speedup_cell(double ratio, const char *basis)
{
    if (isnan(ratio))
        return alloc_printf("-");
    if (strcmp(basis, "measured") == 0)
        return alloc_printf("%.3fx", ratio);
    return alloc_printf("%s %.3fx", basis, ratio);
}

static void print_speedups(FILE *file, const struct summary *summary)
{
    struct text_table table = {.alignment = "lllrrrrl"};
    text_table_add_row(&table, (const char *[]){"app", "input", "variant", "speedup",
                                                "95% interval", "pairs", "hits", "verdict"});
    for (size_t i = 0; i < summary->line_count; i++) {
        const struct summary_line *line = &summary->lines[i];
        if (!summary_line_is_time(line))
            continue;
        text_table_add(&table, line->row->app);
        text_table_add(&table, line->row->input);
        text_table_add_owned(&table, variant_cell(line));
        text_table_add_owned(&table, speedup_cell(line->ratio.median, line->basis));
        text_table_add_owned(&table,
                             isnan(line->ratio.low)
                                 ? alloc_printf("-")
                                 : alloc_printf("%.3f to %.3f", line->ratio.low, line->ratio.high));
        text_table_add_owned(&table,
                             line->pairs ? alloc_printf("%zu", line->pairs) : alloc_printf("-"));
        text_table_add_owned(&table, line->calls > 0 && line->kind != COMPARISON_EXTRA
                                         ? alloc_printf("%.1f%%", 100 * line->hits / line->calls)
                                         : alloc_printf("-"));
        text_table_add(&table, line->verdict == VERDICT_NONE ? "-" : verdict_name(line->verdict));
    }
    text_table_print_and_free(file, &table);
}

static void print_means(FILE *file, const struct summary *summary)
{
    struct text_table table = {.alignment = "llrr"};
    text_table_add_row(&table, (const char *[]){"app", "variant", "geometric mean", "inputs"});
    for (size_t i = 0; i < summary->mean_count; i++) {
        const struct summary_mean *mean = &summary->means[i];
        if (isnan(mean->ratio))
            continue;
        text_table_add(&table, mean->first->row->app);
        text_table_add_owned(&table, variant_cell(mean->first));
        text_table_add_owned(&table, speedup_cell(mean->ratio, mean->first->basis));
        text_table_add_owned(&table,
                             alloc_printf("%zu of %zu", mean->inputs_measured, mean->inputs));
    }
    text_table_print_and_free(file, &table);
}

static char *error_cell(double error)
{
    return isnan(error) ? alloc_printf("-") : alloc_printf("%.3g", error);
}

static void print_errors(FILE *file, const struct summary *summary)
{
    struct text_table table = {.alignment = "lllrrrr"};
    text_table_add_row(&table, (const char *[]){"app", "input", "approximate variant", "speedup",
                                                "largest error", "mean error", "tolerance"});
    for (size_t i = 0; i < summary->line_count; i++) {
        const struct summary_line *line = &summary->lines[i];
        if (line->kind != COMPARISON_VARIANT || !summary_line_is_time(line) ||
            isnan(line->error.largest))
            continue;
        text_table_add(&table, line->row->app);
        text_table_add(&table, line->row->input);
        text_table_add(&table, line->variant);
        text_table_add_owned(&table, speedup_cell(line->ratio.median, line->basis));
        text_table_add_owned(&table, error_cell(line->error.largest));
        text_table_add_owned(&table, error_cell(line->error.mean));
        text_table_add_owned(&table, error_cell(line->tolerance));
    }
    text_table_print_and_free(file, &table);
}

/* Time is above; CPU time and peak memory, which every run has, are left to the page. */
static bool is_from_a_further_meter(const struct summary_line *line)
{
    return !summary_line_is_time(line) && strcmp(line->metric->key, METRIC_KEY_CPU_TIME) != 0 &&
           strcmp(line->metric->key, METRIC_KEY_PEAK_MEMORY) != 0;
}

static char *quantity_cell(double value, const char *unit)
{
    if (strcmp(unit, "ns") == 0)
        return alloc_printf("%.0f ms", value / 1e6);
    return alloc_printf(value >= 1000 ? "%.0f %s" : "%.4g %s", value, unit);
}

static void print_further_metrics(FILE *file, const struct summary *summary)
{
    struct text_table table = {.alignment = "llllrrrl"};
    text_table_add_row(&table, (const char *[]){"app", "input", "variant", "metric", "baseline's",
                                                "variant's", "ratio", "verdict"});
    for (size_t i = 0; i < summary->line_count; i++) {
        const struct summary_line *line = &summary->lines[i];
        if (line->kind != COMPARISON_VARIANT || !is_from_a_further_meter(line) ||
            isnan(line->variant_median))
            continue;
        bool measured = strcmp(line->basis, "measured") == 0;
        text_table_add(&table, line->row->app);
        text_table_add(&table, line->row->input);
        text_table_add(&table, line->variant);
        text_table_add_owned(&table,
                             measured ? alloc_printf("%s", line->metric->name)
                                      : alloc_printf("%s (%s)", line->metric->name, line->basis));
        text_table_add_owned(&table, quantity_cell(line->baseline_median, line->metric->unit));
        text_table_add_owned(&table, quantity_cell(line->variant_median, line->metric->unit));
        text_table_add_owned(&table, speedup_cell(line->ratio.median, "measured"));
        text_table_add(&table, line->verdict == VERDICT_NONE ? "-" : verdict_name(line->verdict));
    }
    text_table_print_and_free(file, &table);
}

static bool has_simulated_figures(const struct summary *summary)
{
    for (size_t i = 0; i < summary->line_count; i++)
        if (summary->lines[i].pairs && strcmp(summary->lines[i].basis, "simulated") == 0)
            return true;
    return false;
}

static void print_conditions(FILE *file, const struct summary *summary)
{
    if (has_simulated_figures(summary))
        fputs("Simulated figures know no prefetcher and decide no claim; the page names their "
              "inputs.\n",
              file);
    const char *name;
    json_t *value;
    json_object_foreach(summary->flag_counts, name, value)
    {
        text_print_line(file,
                        alloc_printf("flagged %s: %zu of %zu samples, which still count", name,
                                     (size_t)json_integer_value(value), summary->sample_count));
    }
    json_object_foreach(summary->run->meters, name, value)
    {
        if (json_is_string(value))
            text_print_line(file, alloc_printf("%s: %s", name, json_string_value(value)));
    }
    json_object_foreach(json_object_get(summary->run->machine, "idle_power_watts"), name, value)
    {
        if (json_is_number(value))
            text_print_line(file, alloc_printf("%s: idle power %.3g W, not subtracted", name,
                                               json_number_value(value)));
    }
}

/* A reason that begins with its subject is whole by itself: "clocks not pinned: ...". */
static void print_note(FILE *file, const json_t *note)
{
    const char *subject = field_text(note, "subject"), *reason = field_text(note, "reason");
    const char *remedy = field_text(note, "remedy");
    char *opening = alloc_printf("%s not ", subject);
    bool whole = strncmp(reason, opening, strlen(opening)) == 0;
    text_print_line(file, alloc_printf("%s%s%s%s%s", whole ? "" : subject,
                                       whole ? "" : ": not available: ", reason, remedy ? "; " : "",
                                       remedy ? remedy : ""));
    free(opening);
}

static void print_remarks(FILE *file, const struct summary *summary)
{
    const struct run *run = summary->run;
    fputc('\n', file);
    if (run->emulator)
        text_print_line(file, alloc_printf("Run under %s: outputs were checked, and no speed is "
                                           "reported.",
                                           run->emulator));
    else if (run->smoke)
        fputs("A smoke run checks outputs: its times are rough, and it gives no verdict.\n", file);
    else
        fputs("Speedup is the baseline's time over the variant's: above 1 is faster.\n", file);
    if (!run->finished)
        fputs("This run did not finish: it has fewer rounds than were planned.\n", file);

    for (size_t i = 0; i < summary->line_count; i++) {
        const struct summary_line *line = &summary->lines[i];
        bool said_above = line->verdict == VERDICT_NONE && (run->smoke || run->emulator);
        if (!summary_line_is_time(line) || !line->reason || (said_above && !line->outputs_differ))
            continue;
        const char *verdict = line->verdict ? verdict_name(line->verdict) : "no verdict";
        text_print_line(file, alloc_printf("%s: %s/%s/%s: %s", verdict, line->row->app,
                                           line->row->input, line->variant, line->reason));
    }
    print_conditions(file, summary);
    for (size_t i = 0; i < json_array_size(run->notes); i++)
        print_note(file, json_array_get(run->notes, i));
}

void summary_table_print(FILE *file, const struct summary *summary)
{
    if (summary->label) {
        fputc('\n', file);
        text_print_line(file, alloc_printf("== %s ==", summary->label));
    }
    print_speedups(file, summary);
    print_means(file, summary);
    print_errors(file, summary);
    print_further_metrics(file, summary);
    print_remarks(file, summary);
}
