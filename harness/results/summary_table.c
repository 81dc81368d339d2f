#include "harness/results/summary_table.h"

#include "harness/base/alloc.h"
#include "harness/results/fields.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_COLUMNS = 8
};

struct table {
    const char *alignment; /* 'l' or 'r' for each column */
    char **cells;          /* row by row */
    size_t cell_count;
};

/* Names and messages come from users' files: none of their bytes may steer the terminal. */
static void print_text(FILE *file, const char *text)
{
    for (; *text; text++)
        fputc((unsigned char)*text < ' ' || *text == '\x7f' ? ' ' : *text, file);
}

static size_t character_count(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += (*text & 0xc0) != 0x80;
    return count;
}

static void add_owned(struct table *table, char *cell)
{
    table->cells = alloc_one_more(table->cells, table->cell_count, sizeof cell);
    table->cells[table->cell_count++] = cell;
}

static void add_text(struct table *table, const char *text)
{
    add_owned(table, alloc_printf("%s", text));
}

static void add_heading(struct table *table, const char *const *titles)
{
    for (size_t i = 0; table->alignment[i]; i++)
        add_text(table, titles[i]);
}

/* A table that is only its heading is not printed. */
static void print_and_free(FILE *file, struct table *table)
{
    size_t columns = strlen(table->alignment), widths[MAX_COLUMNS] = {0};
    for (size_t i = 0; i < table->cell_count; i++) {
        size_t width = character_count(table->cells[i]);
        if (width > widths[i % columns])
            widths[i % columns] = width;
    }
    for (size_t i = 0; i < table->cell_count && table->cell_count > columns; i++) {
        size_t column = i % columns;
        int padding = (int)(widths[column] - character_count(table->cells[i]));
        bool right = table->alignment[column] == 'r';
        fprintf(file, "%s%*s", i == 0 ? "\n" : "", right ? padding : 0, "");
        print_text(file, table->cells[i]);
        if (column + 1 < columns)
            fprintf(file, "%*s  ", right ? 0 : padding, "");
        else
            fputc('\n', file);
    }
    for (size_t i = 0; i < table->cell_count; i++)
        free(table->cells[i]);
    free(table->cells);
}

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
    struct table table = {.alignment = "lllrrrrl"};
    add_heading(&table, (const char *[]){"app", "input", "variant", "speedup", "95% interval",
                                         "pairs", "hits", "verdict"});
    for (size_t i = 0; i < summary->line_count; i++) {
        const struct summary_line *line = &summary->lines[i];
        if (!summary_line_is_time(line))
            continue;
        add_text(&table, line->row->app);
        add_text(&table, line->row->input);
        add_owned(&table, variant_cell(line));
        add_owned(&table, speedup_cell(line->ratio.median, line->basis));
        add_owned(&table, isnan(line->ratio.low)
                              ? alloc_printf("-")
                              : alloc_printf("%.3f to %.3f", line->ratio.low, line->ratio.high));
        add_owned(&table, line->pairs ? alloc_printf("%zu", line->pairs) : alloc_printf("-"));
        add_owned(&table, line->calls > 0 && line->kind != COMPARISON_EXTRA
                              ? alloc_printf("%.1f%%", 100 * line->hits / line->calls)
                              : alloc_printf("-"));
        add_text(&table, line->verdict == VERDICT_NONE ? "-" : verdict_name(line->verdict));
    }
    print_and_free(file, &table);
}

static void print_means(FILE *file, const struct summary *summary)
{
    struct table table = {.alignment = "llrr"};
    add_heading(&table, (const char *[]){"app", "variant", "geometric mean", "inputs"});
    for (size_t i = 0; i < summary->mean_count; i++) {
        const struct summary_mean *mean = &summary->means[i];
        if (isnan(mean->ratio))
            continue;
        add_text(&table, mean->first->row->app);
        add_owned(&table, variant_cell(mean->first));
        add_owned(&table, speedup_cell(mean->ratio, mean->first->basis));
        add_owned(&table, alloc_printf("%zu of %zu", mean->inputs_measured, mean->inputs));
    }
    print_and_free(file, &table);
}

static void print_owned_line(FILE *file, char *text)
{
    print_text(file, text);
    fputc('\n', file);
    free(text);
}

static void print_remarks(FILE *file, const struct summary *summary)
{
    const struct run *run = summary->run;
    fputc('\n', file);
    if (run->emulator)
        print_owned_line(file, alloc_printf("Run under %s: outputs were checked, and no speed is "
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
        if (!summary_line_is_time(line) || !line->reason || said_above)
            continue;
        const char *verdict = line->verdict ? verdict_name(line->verdict) : "no verdict";
        print_owned_line(file, alloc_printf("%s: %s/%s/%s: %s", verdict, line->row->app,
                                            line->row->input, line->variant, line->reason));
    }
    for (size_t i = 0; i < json_array_size(run->notes); i++) {
        const json_t *note = json_array_get(run->notes, i);
        const char *remedy = field_text(note, "remedy");
        print_owned_line(file, alloc_printf("%s: not available: %s%s%s",
                                            field_text(note, "subject"), field_text(note, "reason"),
                                            remedy ? "; " : "", remedy ? remedy : ""));
    }
}

void summary_table_print(FILE *file, const struct summary *summary)
{
    if (summary->label) {
        fputc('\n', file);
        print_owned_line(file, alloc_printf("== %s ==", summary->label));
    }
    print_speedups(file, summary);
    print_means(file, summary);
    print_remarks(file, summary);
}
