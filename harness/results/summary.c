#include "harness/results/summary.h"

#include "harness/base/alloc.h"
#include "harness/results/fields.h"
#include "harness/results/standing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define OTHER_OUTPUT "the outputs of the two sides differ, as those of two compilers may"

struct builder {
    const struct results *results;
    const struct standing *standings;
    struct summary *summary;
    json_t *extra_names; /* a set: the extra comparisons of the current row */
};

bool summary_line_is_time(const struct summary_line *line)
{
    return strcmp(line->metric->key, METRIC_KEY_TIME) == 0;
}

const char *comparison_kind_name(enum comparison_kind kind)
{
    static const char *const names[] = {
        [COMPARISON_VARIANT] = "variant",
        [COMPARISON_NOISE_FLOOR] = "noise-floor",
        [COMPARISON_EXTRA] = "extra",
        [COMPARISON_BASELINE] = "baseline",
    };
    return names[kind];
}

/* Two flags speak of one kind of meter, and leave the other metrics sound. */
static bool is_flagged_for(const struct stored_sample *sample, const struct run_metric *metric)
{
    for (size_t i = 0; i < json_array_size(sample->flags); i++) {
        const char *flag = json_string_value(json_array_get(sample->flags, i));
        const char *unit = strcmp(flag, "multiplexed") == 0            ? "events"
                           : strcmp(flag, "too-short-for-energy") == 0 ? "uJ"
                                                                       : metric->unit;
        if (strcmp(unit, metric->unit) == 0)
            return true;
    }
    return false;
}

/* Rounds with a zero stay in, as the smallest or largest ratios: dropping them would be a bias. */
static void measure(struct summary_line *line, const struct series *baseline,
                    const struct series *variant, size_t metric)
{
    double *ratios = alloc_zeroed(variant->count, 3 * sizeof *ratios);
    double *before = ratios + variant->count, *after = before + variant->count;
    size_t pairs = 0;
    for (size_t b = 0, v = 0; b < baseline->count && v < variant->count;) {
        const struct stored_sample *left = &baseline->samples[b], *right = &variant->samples[v];
        b += left->round <= right->round;
        v += right->round <= left->round;
        before[pairs] = stored_sample_value(left, metric);
        after[pairs] = stored_sample_value(right, metric);
        if (left->round != right->round || isnan(before[pairs]) || isnan(after[pairs]))
            continue;
        ratios[pairs] = before[pairs] == after[pairs] ? 1 : before[pairs] / after[pairs];
        line->flagged_pairs +=
            is_flagged_for(left, line->metric) || is_flagged_for(right, line->metric);
        pairs++;
    }
    line->pairs = pairs;
    line->ratio = estimate_median(ratios, pairs);
    line->baseline_median = estimate_median(before, pairs).median;
    line->variant_median = estimate_median(after, pairs).median;
    free(ratios);
}

static bool is_zero_or_infinite(double ratio)
{
    return ratio == 0 || isinf(ratio);
}

static char *describe_simulation(const json_t *simulation)
{
    const char *size = field_text(simulation, "size");
    const json_t *rate = json_object_get(simulation, "hit_rate");
    const json_t *timed_rate = json_object_get(simulation, "timed_hit_rate");
    char *rates = rate && timed_rate ? alloc_printf(" (hit rate %.0f%%, timed input %.0f%%)",
                                                    100 * json_number_value(rate),
                                                    100 * json_number_value(timed_rate))
                                     : NULL;
    char *text = alloc_printf("simulated once, on %s%s input%s; no prefetcher; decides no claim",
                              size ? "a " : "another", size ? size : "", rates ? rates : "");
    free(rates);
    return text;
}

static void judge(struct summary_line *line, const struct run *run)
{
    static const struct estimate none = {NAN, NAN, NAN};
    if (run->emulator) {
        line->ratio = none;
        line->baseline_median = line->variant_median = NAN;
        line->reason = alloc_printf("run under emulation: only the output was checked");
    } else if (line->pairs == 0) {
        line->reason = alloc_printf("no round has a value for both sides");
    } else if (is_zero_or_infinite(line->ratio.median) || is_zero_or_infinite(line->ratio.low) ||
               is_zero_or_infinite(line->ratio.high)) {
        line->ratio = none;
        line->reason = alloc_printf("one side is zero in too many rounds for a ratio");
    } else if (line->row->simulation && strcmp(line->basis, "simulated") == 0) {
        line->reason = describe_simulation(line->row->simulation);
    } else if (run->smoke) {
        line->reason = alloc_printf("a smoke run gives no verdict");
    } else if ((line->verdict = verdict_of_ratio(line->ratio)) == VERDICT_NONE) {
        line->reason = alloc_printf("an interval needs %d pairs", FEWEST_PAIRS_FOR_INTERVAL);
    }
}

static double total_count(json_t *functions, const char *key)
{
    const char *name;
    json_t *counts;
    double total = functions ? 0 : NAN;
    json_object_foreach(functions, name, counts)
    {
        total += json_number_value(json_object_get(counts, key));
    }
    return total;
}

static struct summary_line blank_line(const struct run *run, const struct run_row *row,
                                      enum comparison_kind kind, const char *baseline)
{
    return (struct summary_line){
        .row = row,
        .metric = &run->metrics[0], /* run_new declares time first */
        .kind = kind,
        .baseline = baseline,
        .basis = row->basis ? row->basis : run->metrics[0].basis,
        .ratio = {NAN, NAN, NAN},
        .baseline_median = NAN,
        .variant_median = NAN,
        .calls = total_count(row->functions, "calls"),
        .hits = total_count(row->functions, "hits"),
        .tolerance = approximation_tolerance(row),
        .error = approximation_deviation(row),
    };
}

static void append(struct summary *summary, struct summary_line line, const char *variant)
{
    line.variant = alloc_printf("%s", variant);
    summary->lines = alloc_one_more(summary->lines, summary->line_count, sizeof line);
    summary->lines[summary->line_count++] = line;
}

static void add_unmeasured(struct builder *builder, struct summary_line line, const char *variant)
{
    const struct standing *standing = &builder->standings[line.row->index];
    line.verdict = standing->status == RESULT_WRONG    ? VERDICT_WRONG
                   : standing->status == RESULT_FAILED ? VERDICT_FAILED
                                                       : VERDICT_SKIPPED;
    line.reason = alloc_printf("%s", standing->reason);
    append(builder->summary, line, variant);
}

/* Each side was built once, so there is no interval, and hence no verdict. */
static void add_build_metrics(struct builder *builder, struct summary_line blank,
                              const char *variant, const struct run_row *baseline)
{
    static const struct run_metric metrics[] = {
        {"code-size", METRIC_KEY_CODE_SIZE, "bytes", "measured"},
        {"compile-time", METRIC_KEY_COMPILE_TIME, "ns", "measured"},
    };
    const json_t *before = baseline->build, *after = blank.row->build;
    if (!before || !after || builder->results->run->emulator ||
        strcmp(field_text(before, "variant"), field_text(after, "variant")) == 0)
        return;
    for (size_t i = 0; i < sizeof metrics / sizeof *metrics; i++) {
        struct summary_line line = blank;
        line.metric = &metrics[i];
        line.basis = line.metric->basis;
        line.baseline_median = json_number_value(json_object_get(before, line.metric->key));
        line.variant_median = json_number_value(json_object_get(after, line.metric->key));
        if (line.baseline_median == 0 || line.variant_median == 0)
            continue;
        line.pairs = 1;
        line.ratio.median = line.baseline_median / line.variant_median;
        line.reason = alloc_printf("one build of each side gives no verdict");
        append(builder->summary, line, variant);
    }
}

/* Only an extra comparison can have sound sides that disagree, each with a baseline of its own. */
static void note_other_output(struct summary_line *line, const struct series *baseline,
                              const struct series *variant)
{
    if (strcmp(baseline->samples[0].output_digest, variant->samples[0].output_digest) == 0)
        return;
    char *earlier = line->reason;
    line->reason = alloc_printf(OTHER_OUTPUT "%s%s", earlier ? "; " : "", earlier ? earlier : "");
    line->outputs_differ = true;
    free(earlier);
}

static void add_measured(struct builder *builder, struct summary_line blank, const char *variant,
                         const struct run_row *baseline)
{
    const struct run *run = builder->results->run;
    const struct series *series = builder->results->series;
    const char *basis = blank.row->basis ? blank.row->basis : baseline->basis;
    for (size_t metric = 0; metric < run->metric_count; metric++) {
        struct summary_line line = blank;
        line.metric = &run->metrics[metric];
        line.basis = basis ? basis : line.metric->basis;
        measure(&line, &series[baseline->index], &series[line.row->index], metric);
        if (line.pairs == 0 && !summary_line_is_time(&line))
            continue;
        judge(&line, run);
        if (line.kind == COMPARISON_EXTRA && summary_line_is_time(&line))
            note_other_output(&line, &series[baseline->index], &series[line.row->index]);
        append(builder->summary, line, variant);
    }
    add_build_metrics(builder, blank, variant, baseline);
}

/* A side that is at fault has its own line, which says so; the extra comparison is left out. */
static void add_extra(struct builder *builder, const struct run_row *row, const char *other_name)
{
    const struct run *run = builder->results->run;
    const struct run_row *other = run_find_row(run, row->app, row->input, other_name);
    if (!other || other == row || builder->standings[other->index].status != RESULT_OK ||
        json_object_get(builder->extra_names, other_name))
        return;
    json_object_set_new(builder->extra_names, other_name, json_true());
    char *name = alloc_printf("%s vs %s", row->variant, other_name);
    while (run_find_row(run, row->app, row->input, name)) {
        char *longer = alloc_printf("%s (extra)", name);
        free(name);
        name = longer;
    }
    add_measured(builder, blank_line(run, row, COMPARISON_EXTRA, other->variant), name, other);
    free(name);
}

static void add_row(struct builder *builder, const struct run_row *row, bool has_variants)
{
    const struct run *run = builder->results->run;
    enum result_status status = builder->standings[row->index].status;
    enum comparison_kind kind = !row->baseline     ? COMPARISON_BASELINE
                                : row->noise_floor ? COMPARISON_NOISE_FLOOR
                                                   : COMPARISON_VARIANT;
    struct summary_line blank = blank_line(run, row, kind, row->baseline);
    if (status != RESULT_OK) {
        if (row->baseline || status != RESULT_SKIPPED || !has_variants)
            add_unmeasured(builder, blank, row->variant);
        return;
    }
    if (row->baseline)
        add_measured(builder, blank, row->variant,
                     run_find_row(run, row->app, row->input, row->baseline));
}

static void add_extras(struct builder *builder, const struct run_row *row)
{
    if (builder->standings[row->index].status != RESULT_OK)
        return;
    json_object_clear(builder->extra_names);
    for (size_t i = 0; i < json_array_size(row->also_against); i++)
        add_extra(builder, row, json_string_value(json_array_get(row->also_against, i)));
}

static bool same_input(const struct run_row *a, const struct run_row *b)
{
    return strcmp(a->app, b->app) == 0 && strcmp(a->input, b->input) == 0;
}

static struct summary_mean *mean_of(struct summary *summary, json_t *index,
                                    const struct summary_line *line)
{
    char *key = alloc_printf("%s\xff%s", line->row->app, line->variant);
    if (!json_object_get(index, key)) {
        json_object_set_new_nocheck(index, key, json_integer((json_int_t)summary->mean_count));
        summary->means =
            alloc_one_more(summary->means, summary->mean_count, sizeof *summary->means);
        summary->means[summary->mean_count++].first = line;
    }
    struct summary_mean *mean = &summary->means[json_integer_value(json_object_get(index, key))];
    free(key);
    return mean;
}

static void add_means(struct summary *summary)
{
    json_t *index = json_object();
    for (size_t i = 0; i < summary->line_count; i++) {
        const struct summary_line *line = &summary->lines[i];
        if (!summary_line_is_time(line) || line->kind == COMPARISON_BASELINE)
            continue;
        struct summary_mean *mean = mean_of(summary, index, line);
        mean->inputs++;
        if (line->verdict == VERDICT_WRONG || line->verdict == VERDICT_FAILED) {
            mean->ratio = NAN;
        } else if (!isnan(line->ratio.median)) {
            mean->ratio += log(line->ratio.median); /* a sum of logarithms until the loop below */
            mean->inputs_measured++;
        }
    }
    for (size_t i = 0; i < summary->mean_count; i++) {
        struct summary_mean *mean = &summary->means[i];
        mean->ratio =
            mean->inputs_measured ? exp(mean->ratio / (double)mean->inputs_measured) : NAN;
    }
    json_decref(index);
}

static void count_flags(struct summary *summary, const struct series *series)
{
    summary->sample_count += series->count;
    for (size_t i = 0; i < series->count; i++) {
        const json_t *flags = series->samples[i].flags;
        summary->flagged_samples += flags != NULL;
        for (size_t each = 0; each < json_array_size(flags); each++) {
            const char *flag = json_string_value(json_array_get(flags, each));
            json_int_t count = json_integer_value(json_object_get(summary->flag_counts, flag));
            json_object_set_new(summary->flag_counts, flag, json_integer(count + 1));
        }
    }
}

struct summary *summary_new(const struct results *results)
{
    const struct run *run = results->run;
    struct summary *summary = alloc_zeroed(1, sizeof *summary);
    summary->run = run;
    summary->flag_counts = json_object();
    for (size_t i = 0; i < run->row_count; i++)
        count_flags(summary, &results->series[i]);

    bool *has_variants = alloc_zeroed(run->row_count, sizeof *has_variants);
    for (size_t i = 0; i < run->row_count; i++) {
        const struct run_row *row = run->rows[i];
        const struct run_row *baseline =
            row->baseline ? run_find_row(run, row->app, row->input, row->baseline) : NULL;
        if (baseline)
            has_variants[baseline->index] = true;
    }
    struct standing *standings = standings_new(results);
    struct builder builder = {results, standings, summary, json_object()};
    for (size_t i = 0, extras_done = 0; i < run->row_count; i++) {
        add_row(&builder, run->rows[i], has_variants[i]);
        if (i + 1 == run->row_count || !same_input(run->rows[i], run->rows[i + 1]))
            while (extras_done <= i)
                add_extras(&builder, run->rows[extras_done++]);
    }
    add_means(summary);

    json_decref(builder.extra_names);
    standings_free(standings, run->row_count);
    free(has_variants);
    return summary;
}

void summary_free(struct summary *summary)
{
    if (!summary)
        return;
    for (size_t i = 0; i < summary->line_count; i++) {
        free(summary->lines[i].variant);
        free(summary->lines[i].reason);
    }
    free(summary->lines);
    free(summary->means);
    json_decref(summary->flag_counts);
    free(summary);
}
