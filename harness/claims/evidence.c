#include "harness/claims/evidence.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "harness/claims/analysed.h"
#include "harness/results/fields.h"

static bool is_line_of(const struct summary_line *line, const char *app, const char *input,
                       const char *variant)
{
    return !strcmp(line->row->app, app) && (!input || !strcmp(line->row->input, input)) &&
           !strcmp(line->variant, variant) && line->kind != COMPARISON_NOISE_FLOOR;
}

static bool has_verdict(const struct summary_line *line)
{
    return !isnan(line->ratio.low) && line->verdict != VERDICT_NONE;
}

static const char *explain_metric(struct pool *pool, const struct run *run, const char *metric)
{
    for (size_t i = 0; i < json_array_size(run->notes); i++) {
        const json_t *note = json_array_get(run->notes, i);
        struct words subjects = words_split(pool, field_text(note, "subject"), ", ");
        const char *remedy = field_text(note, "remedy");
        if (words_find(subjects, metric) < subjects.count)
            return pool_printf(pool, "%s: not available: %s%s%s", metric,
                               field_text(note, "reason"), remedy ? "; " : "",
                               remedy ? remedy : "");
    }
    return pool_printf(pool, "this run has no measured %s", metric);
}

struct choice {
    const struct summary_line *line; /* NULL if none can decide a claim */
    const char *lack;
    bool faulty;
};

/* A metric may have both a measured line and a simulated one. */
static struct choice choose_line(struct pool *pool, const struct summary *summary,
                                 const struct run_row *row, const char *variant, const char *metric)
{
    const struct summary_line *time = NULL, *undecided = NULL;
    for (size_t i = 0; i < summary->line_count; i++) {
        const struct summary_line *line = &summary->lines[i];
        if (!is_line_of(line, row->app, row->input, variant))
            continue;
        if (summary_line_is_time(line))
            time = line;
        if (strcmp(line->metric->name, metric) != 0)
            continue;
        if (has_verdict(line))
            return (struct choice){.line = line};
        undecided = line;
    }
    if (!time)
        return (struct choice){.lack = pool_printf(pool, "this run has no %s", variant)};
    if (time->verdict == VERDICT_WRONG || time->verdict == VERDICT_FAILED)
        return (struct choice){.lack = pool_printf(pool, "%s on %s/%s: %s: %s", variant, row->app,
                                                   row->input, verdict_name(time->verdict),
                                                   time->reason),
                               .faulty = true};
    if (time->verdict == VERDICT_SKIPPED)
        return (struct choice){.lack = pool_printf(pool, "skipped: %s", time->reason)};
    if (undecided && undecided->reason && strcmp(undecided->basis, "simulated") != 0)
        return (struct choice){.lack = undecided->reason};
    return (struct choice){.lack = explain_metric(pool, summary->run, metric)};
}

/* Sums of logarithms and of inverses. The ends are averaged like the median, which can only widen
 * the interval. */
struct mean {
    struct estimate logs, inverses;
    size_t count;
};

static void mean_add(struct mean *mean, struct estimate ratio)
{
    mean->logs.median += log(ratio.median);
    mean->logs.low += log(ratio.low);
    mean->logs.high += log(ratio.high);
    mean->inverses.median += 1 / ratio.median;
    mean->inverses.low += 1 / ratio.low;
    mean->inverses.high += 1 / ratio.high;
    mean->count++;
}

static struct estimate mean_value(const struct mean *mean)
{
    double count = (double)mean->count;
    return (struct estimate){exp(mean->logs.median / count), exp(mean->logs.low / count),
                             exp(mean->logs.high / count)};
}

static struct estimate mean_harmonic(const struct mean *mean)
{
    double count = (double)mean->count;
    return (struct estimate){count / mean->inverses.median, count / mean->inverses.low,
                             count / mean->inverses.high};
}

/* A figure that is partly modelled is modelled. */
static void take_basis(struct evidence *evidence, const struct summary_line *line)
{
    if (!evidence->basis || strcmp(line->basis, "measured") != 0)
        evidence->basis = line->basis;
}

static bool add_app(struct pool *pool, const struct summary *summary, const json_t *rows,
                    const char *name, struct evidence *evidence, struct mean *apps,
                    struct words *left_out)
{
    const char *slash = strchrnul(name, '/');
    const char *app = pool_printf(pool, "%.*s", (int)(slash - name), name);
    const char *input = *slash ? slash + 1 : field_text(rows, "input");
    const char *variant = field_text(rows, "variant"), *over = field_text(rows, "over");
    const char *metric = field_text(rows, "metric"), *lack = NULL;
    struct mean inputs = {0};
    for (size_t i = 0; i < summary->line_count; i++) {
        const struct summary_line *line = &summary->lines[i];
        if (!summary_line_is_time(line) || !is_line_of(line, app, input, variant))
            continue;
        struct choice top = choose_line(pool, summary, line->row, variant, metric);
        struct choice bottom = over ? choose_line(pool, summary, line->row, over, metric) : top;
        if (top.faulty || bottom.faulty) {
            evidence->lack = top.faulty ? top.lack : bottom.lack;
            return false;
        }
        if (!top.line || !bottom.line) {
            lack = lack ? lack : top.line ? bottom.lack : top.lack;
            words_add(pool, left_out, pool_printf(pool, "%s/%s", app, line->row->input));
            continue;
        }
        struct estimate a = top.line->ratio, b = bottom.line->ratio;
        mean_add(&inputs,
                 over ? (struct estimate){a.median / b.median, a.low / b.high, a.high / b.low} : a);
        take_basis(evidence, top.line);
        take_basis(evidence, bottom.line);
    }
    if (inputs.count)
        mean_add(apps, mean_value(&inputs));
    else
        evidence->lack = lack ? lack : pool_printf(pool, "this run has no %s on %s", variant, name);
    return inputs.count > 0;
}

static void from_rows(struct pool *pool, const json_t *rows, const struct summary *summary,
                      struct evidence *evidence)
{
    const json_t *list = json_object_get(rows, "apps");
    const char *over = field_text(rows, "over"), *input = field_text(rows, "input");
    struct words names = {0}, left_out = {0};
    for (size_t i = 0; i < json_array_size(list); i++)
        words_add(pool, &names, json_string_value(json_array_get(list, i)));
    evidence->source =
        pool_printf(pool, "%s of %s%s%s on %s%s%s", field_text(rows, "metric"),
                    field_text(rows, "variant"), over ? " over " : "", over ? over : "",
                    words_join(pool, names, ", "), input ? "/" : "", input ? input : "");
    struct mean apps = {0};
    for (size_t i = 0; i < names.count; i++)
        if (!add_app(pool, summary, rows, names.items[i], evidence, &apps, &left_out))
            return;
    if (!apps.count)
        evidence->lack = "the claim names no app";
    if (strcmp(field_text(summary->run->experiment, "size") ?: "", "test") == 0)
        evidence->lack = "test inputs are too small to decide a claim";
    bool harmonic = strcmp(field_text(rows, "mean") ?: "", "harmonic") == 0;
    evidence->figure = harmonic ? mean_harmonic(&apps) : mean_value(&apps);
    if (left_out.count)
        evidence->gap = pool_printf(pool, "without %s", words_join(pool, left_out, ", "));
}

static bool matches(const json_t *item, json_t *where, json_t *instead)
{
    const char *key;
    json_t *wanted;
    json_object_foreach(where, key, wanted)
    {
        const json_t *found = json_object_get(item, key);
        const char *text = field_text(instead, key) ?: json_string_value(wanted);
        if (!text || (json_is_number(found)
                          ? json_number_value(found) != strtod(text, NULL)
                          : !json_is_string(found) || strcmp(json_string_value(found), text) != 0))
            return false;
    }
    return true;
}

/* The calibration writes null for a break-even that is never reached. */
static double calibrated(const json_t *calibration, const json_t *query, json_t *instead)
{
    const json_t *list = json_object_get(calibration, field_text(query, "list"));
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        if (!matches(item, json_object_get(query, "where"), instead))
            continue;
        const json_t *value = json_object_get(item, field_text(query, "value"));
        return json_is_null(value)     ? INFINITY
               : json_is_number(value) ? json_number_value(value)
                                       : NAN;
    }
    return NAN;
}

static const char *describe_selector(struct pool *pool, json_t *selector)
{
    struct words words = {0};
    const char *key;
    json_t *value;
    json_object_foreach(selector, key, value)
    {
        words_add(pool, &words, pool_printf(pool, "%s %s", key, json_string_value(value) ?: "?"));
    }
    return words_join(pool, words, ", ");
}

static double scale_of(const json_t *claim)
{
    return strcmp(field_text(claim, "unit"), "%") == 0 ? 100 : 1;
}

static void from_analysis(struct pool *pool, const json_t *claim, const struct run *run,
                          struct evidence *evidence)
{
    analysed_gather(pool, json_object_get(claim, "analysis"), run, evidence);
    evidence->figure.median *= scale_of(claim);
}

static void from_calibration(struct pool *pool, const json_t *claim, const struct run *run,
                             const json_t *calibration, struct evidence *evidence)
{
    const json_t *query = json_object_get(claim, "calibration");
    json_t *over = json_object_get(query, "over");
    bool divided = json_is_object(over);
    evidence->basis = field_text(query, "basis");
    evidence->source = pool_printf(pool, "calibration: %s of %s, for %s%s%s",
                                   field_text(query, "value"), field_text(query, "list"),
                                   describe_selector(pool, json_object_get(query, "where")),
                                   divided ? ", over " : "", describe_selector(pool, over));
    double value = calibrated(calibration, query, NULL);
    if (divided)
        value /= calibrated(calibration, query, over);
    else
        value *= scale_of(claim);
    evidence->figure.median = value;
    const char *mode = field_text(calibration, "mode");
    if (!calibration)
        evidence->lack = "this run has no calibration";
    else if (run->smoke || (mode && strcmp(mode, "smoke") == 0))
        evidence->lack = "a smoke run gives no verdict";
    else if (isnan(value))
        evidence->lack = "the calibration lacks this figure";
}

struct evidence evidence_gather(struct pool *pool, const json_t *claim,
                                const struct summary *summary, const json_t *calibration)
{
    static const struct estimate none = {NAN, NAN, NAN};
    struct evidence evidence = {.figure = none};
    const json_t *rows = json_object_get(claim, "rows");
    if (json_is_object(rows))
        from_rows(pool, rows, summary, &evidence);
    else if (json_is_object(json_object_get(claim, "analysis")))
        from_analysis(pool, claim, summary->run, &evidence);
    else
        from_calibration(pool, claim, summary->run, calibration, &evidence);
    if (evidence.lack)
        return (struct evidence){.figure = none, .source = evidence.source, .lack = evidence.lack};
    return evidence;
}
