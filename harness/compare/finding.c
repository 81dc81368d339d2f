#include "harness/compare/finding.h"

#include "harness/base/alloc.h"
#include "harness/base/exit_status.h"
#include "harness/results/json_text.h"
#include "harness/results/text_table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    COLUMNS = 8
};
static const char alignment[COLUMNS + 1] = "lrrrrrrl";
static const char *const titles[COLUMNS] = {"row",    "old",           "new",          "change",
                                            "bounds", "baseline time", "variant time", "verdict"};

static const char *speedup_cell(struct pool *pool, double speedup)
{
    return isnan(speedup) ? "-" : pool_printf(pool, "%.3fx", speedup);
}

static const char *percent_cell(struct pool *pool, double ratio)
{
    return isnan(ratio) ? "-" : pool_printf(pool, "%+.1f%%", 100 * (ratio - 1));
}

static struct words cells_of(struct pool *pool, const struct change *change)
{
    struct words cells = {0};
    words_add(pool, &cells, change->name);
    words_add(pool, &cells, speedup_cell(pool, change->old_speedup));
    words_add(pool, &cells, speedup_cell(pool, change->new_speedup));
    words_add(pool, &cells, percent_cell(pool, change->ratio.median));
    words_add(pool, &cells,
              isnan(change->ratio.low)
                  ? "-"
                  : pool_printf(pool, "%s to %s", percent_cell(pool, change->ratio.low),
                                percent_cell(pool, change->ratio.high)));
    words_add(pool, &cells, percent_cell(pool, change->baseline_time));
    words_add(pool, &cells, percent_cell(pool, change->variant_time));
    words_add(pool, &cells,
              pool_printf(pool, "%s%s%s", outcome_name(change->outcome), change->detail ? ": " : "",
                          change->detail ? change->detail : ""));
    return cells;
}

/* The gravest first, and otherwise as the run has them. */
static struct words *rows_in_order(struct pool *pool, const struct changes *changes)
{
    struct words *rows = pool_zeroed(pool, changes->count, sizeof *rows);
    size_t count = 0;
    for (enum outcome outcome = 0; outcome < OUTCOME_COUNT; outcome++)
        for (size_t i = 0; i < changes->count; i++)
            if (changes->rows[i].outcome == outcome)
                rows[count++] = cells_of(pool, &changes->rows[i]);
    return rows;
}

void finding_print(FILE *file, const struct finding *finding)
{
    struct pool pool = {0};
    struct text_table table = {.alignment = alignment};
    const struct words *rows = rows_in_order(&pool, &finding->changes);
    text_table_add_row(&table, titles);
    for (size_t i = 0; i < finding->changes.count; i++)
        text_table_add_row(&table, rows[i].items);
    text_table_print_and_free(file, &table);
    if (finding->changes.count)
        fputc('\n', file);
    for (size_t i = 0; i < finding->remarks.count; i++)
        text_print_line(file, alloc_printf("%s", finding->remarks.items[i]));
    pool_free(&pool);
}

/* The word joiner after '@' keeps a name from notifying a user of that name. */
static void write_markdown_text(FILE *file, const char *text)
{
    for (; *text; text++) {
        if (strchr("\\`*_[]<>|&~#$", *text))
            fputc('\\', file);
        fputc((unsigned char)*text < ' ' ? ' ' : *text, file);
        if (*text == '@')
            fputs("&#8288;", file);
    }
}

static void write_markdown_row(FILE *file, const char *const *cells)
{
    for (size_t i = 0; i < COLUMNS; i++) {
        fputs("| ", file);
        write_markdown_text(file, cells[i]);
        fputc(' ', file);
    }
    fputs("|\n", file);
}

void finding_write_markdown(FILE *file, const struct finding *finding)
{
    struct pool pool = {0};
    const struct words *rows = rows_in_order(&pool, &finding->changes);
    fputs("**memobench:** ", file);
    write_markdown_text(file, finding->conclusion);
    fputs("\n\n", file);
    if (finding->changes.count) {
        write_markdown_row(file, titles);
        for (size_t i = 0; i < COLUMNS; i++)
            fputs(alignment[i] == 'r' ? "|--:" : "|---", file);
        fputs("|\n", file);
        for (size_t i = 0; i < finding->changes.count; i++)
            write_markdown_row(file, rows[i].items);
        fputc('\n', file);
    }
    for (size_t i = 0; i < finding->remarks.count; i++) {
        fputs("- ", file);
        write_markdown_text(file, finding->remarks.items[i]);
        fputc('\n', file);
    }
    pool_free(&pool);
}

/* XML has no way to hold most control characters, U+FFFE or U+FFFF. */
static void write_xml_text(FILE *file, const char *bytes)
{
    char *copy = text_copy(bytes);
    for (const char *text = copy; *text; text++) {
        if (strncmp(text, "\xef\xbf\xbe", 3) == 0 || strncmp(text, "\xef\xbf\xbf", 3) == 0)
            text += 2;
        else if (strchr("<>&\"", *text))
            fprintf(file, "&#%d;", *text);
        else
            fputc((unsigned char)*text < ' ' ? ' ' : *text, file);
    }
    free(copy);
}

/* `element` is "failure", "error" or "skipped", or NULL for a case that passed. */
static void write_case(FILE *file, const char *name, const char *element, const char *message)
{
    fputs("    <testcase classname=\"memobench\" name=\"", file);
    write_xml_text(file, name);
    fputs("\">", file);
    if (element)
        fprintf(file, "<%s message=\"", element);
    else
        fputs("<system-out>", file);
    write_xml_text(file, message);
    fprintf(file, "%s</testcase>\n", element ? "\"/>" : "</system-out>");
}

static const char *element_of(enum outcome outcome)
{
    if (outcome_status(outcome) != STATUS_OK)
        return outcome_status(outcome) == STATUS_FAULT_FOUND ? "failure" : "error";
    return outcome >= OUTCOME_STILL_BROKEN && outcome <= OUTCOME_NOT_MEASURED ? "skipped" : NULL;
}

static size_t count_with(const struct changes *changes, const char *element)
{
    size_t count = 0;
    for (enum outcome outcome = 0; outcome < OUTCOME_COUNT; outcome++)
        if (element_of(outcome) && strcmp(element_of(outcome), element) == 0)
            count += changes->by_outcome[outcome];
    return count;
}

void finding_write_junit(FILE *file, const struct finding *finding)
{
    struct pool pool = {0};
    const struct changes *changes = &finding->changes;
    fprintf(file,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite "
            "name=\"memobench\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" skipped=\"%zu\">\n",
            changes->count + 1, count_with(changes, "failure"),
            count_with(changes, "error") + (finding->obstacle != NULL),
            count_with(changes, "skipped"));
    write_case(file, "the runs can be compared", finding->obstacle ? "error" : NULL,
               finding->obstacle ? finding->obstacle : words_join(&pool, finding->remarks, " "));
    for (size_t i = 0; i < changes->count; i++) {
        const struct change *change = &changes->rows[i];
        const char **cells = cells_of(&pool, change).items;
        const char *message = cells[COLUMNS - 1];
        if (!isnan(change->ratio.median))
            message = pool_printf(&pool, "%s; speedup %s to %s, change %s (%s)", message, cells[1],
                                  cells[2], cells[3], cells[4]);
        write_case(file, change->name, element_of(change->outcome), message);
    }
    fputs("  </testsuite>\n</testsuites>\n", file);
    pool_free(&pool);
}
