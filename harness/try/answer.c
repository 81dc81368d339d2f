#include "harness/try/answer.h"

#include <math.h>

#include "harness/base/alloc.h"
#include "harness/base/duration.h"
#include "harness/results/json_figure.h"
#include "harness/results/json_text.h"
#include "harness/results/text_table.h"
#include "harness/try/advice.h"

static const struct {
    const char *name, *sentence;
} outputs[] = {
    [TRY_NOT_COMPARED] = {"not-compared", "not compared."},
    [TRY_NO_OUTPUT] = {"none",
                       "there was none to compare. Name the command's files with --outputs."},
    [TRY_VARIES] = {"varies", "it varies between plain runs too. Leave out the lines that vary "
                              "with --ignore, or reset the command's files with --prepare."},
    [TRY_CHANGED] = {"changed", "the same in every plain run, but CHANGED by the library."},
    [TRY_IDENTICAL] = {"identical", "identical."},
};

static const struct {
    const char *key, *heading;
    bool is_fraction;
} columns[] = {{"calls", "calls", false},
               {"distinct", "distinct", false},
               {"hit_rate", "hit rate", true},
               {"share", "share of time", true}};

enum {
    COLUMN_COUNT = sizeof columns / sizeof *columns
};

static char *cell(double figure, bool is_fraction)
{
    if (isnan(figure))
        return alloc_printf("-");
    return is_fraction ? alloc_printf("%.1f%%", 100 * figure) : alloc_printf("%.0f", figure);
}

static void print_functions(json_t *functions)
{
    struct text_table table = {.alignment = "lrrrr"};
    text_table_add(&table, "function");
    for (size_t i = 0; i < COLUMN_COUNT; i++)
        text_table_add(&table, columns[i].heading);
    const char *name;
    json_t *figures;
    json_object_foreach(functions, name, figures)
    {
        text_table_add(&table, name);
        for (size_t i = 0; i < COLUMN_COUNT; i++)
            text_table_add_owned(
                &table, cell(json_get_figure(figures, columns[i].key), columns[i].is_fraction));
    }
    text_table_print_and_free(stdout, &table);
}

void try_print_text(const struct try_findings *findings, struct try_advice advice)
{
    struct estimate ratio = findings->ratio;
    print_functions(findings->functions);
    putchar('\n');
    if (isnan(ratio.median))
        puts("Speedup: not available.");
    else if (findings->modelled)
        printf("Speedup: about %.2fx, modelled from one run.\n", ratio.median);
    else if (isnan(ratio.low))
        printf("Speedup: %.2fx, measured; an interval needs %d pairs, and there were %zu.\n",
               ratio.median, FEWEST_PAIRS_FOR_INTERVAL, findings->pairs);
    else
        printf("Speedup: %.2fx (95%% interval %.2f to %.2f), measured in %zu pairs; a plain run "
               "takes %s.\n",
               ratio.median, ratio.low, ratio.high, findings->pairs,
               duration_format((int64_t)findings->plain_ns).text);
    printf("Output: %s\n", outputs[try_judge_output(findings)].sentence);
    for (size_t i = 0; i < findings->notes.count; i++)
        text_print_line(stdout, alloc_printf("%s", findings->notes.items[i]));
    printf("\n%s\n", advice.sentence);
    if (advice.line)
        printf("  %s\n", advice.line);
}

void try_print_json(const struct try_findings *findings, struct try_advice advice)
{
    enum try_output output = try_judge_output(findings);
    bool is_wrong = output == TRY_CHANGED || findings->wrong_hit;
    const char *verdict =
        verdict_name(is_wrong ? VERDICT_WRONG : verdict_of_ratio(findings->ratio));
    json_t *answer = json_object(), *notes = json_array();
    json_object_set_new(answer, "version", json_integer(1));
    json_object_set_new(answer, "ratio", json_figure(findings->ratio.median));
    json_object_set_new(answer, "low", json_figure(findings->ratio.low));
    json_object_set_new(answer, "high", json_figure(findings->ratio.high));
    json_object_set_new(answer, "pairs", json_integer((json_int_t)findings->pairs));
    json_object_set_new(answer, "basis", json_text(findings->modelled ? "modelled" : "measured"));
    json_object_set_new(answer, "verdict", json_text(*verdict ? verdict : NULL));
    json_object_set_new(answer, "identical",
                        output == TRY_IDENTICAL ? json_true()
                        : output == TRY_CHANGED ? json_false()
                                                : json_null());
    json_object_set_new(answer, "output", json_text(outputs[output].name));
    json_object_set(answer, "functions", findings->functions);
    json_object_set_new(answer, "advice", json_text(advice.sentence));
    json_object_set_new(answer, "line", json_text(advice.line));
    json_object_set_new(answer, "interrupted", json_boolean(findings->interrupted));
    for (size_t i = 0; i < findings->notes.count; i++)
        json_array_append_new(notes, json_text(findings->notes.items[i]));
    json_object_set_new(answer, "notes", notes);
    json_dumpf(answer, stdout, JSON_INDENT(2) | JSON_REAL_PRECISION(6));
    putchar('\n');
    json_decref(answer);
}
