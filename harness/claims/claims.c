#include "harness/claims/claims.h"

#include <math.h>
#include <string.h>

#include "harness/base/files.h"
#include "harness/claims/claims_file.h"
#include "harness/claims/evidence.h"
#include "harness/results/calibration.h"
#include "harness/results/fields.h"
#include "harness/results/json_figure.h"
#include "harness/results/json_text.h"

struct judgement {
    const char *verdict, *reason;
};

static double number(const json_t *claim, const char *key)
{
    return json_number_value(json_object_get(claim, key));
}

static const char *amount(struct pool *pool, double value, const char *unit)
{
    if (isinf(value))
        return "never";
    if (strcmp(unit, "%") == 0)
        return pool_printf(pool, "%.0f%%", value);
    return pool_printf(pool, "%.*f %s", strcmp(unit, RATIO_UNIT) == 0 ? 2 : 1, value, unit);
}

static const char *today_text(struct pool *pool, struct estimate figure, const char *unit)
{
    if (isnan(figure.median))
        return "";
    const char *median = amount(pool, figure.median, unit);
    return isnan(figure.low)
               ? median
               : pool_printf(pool, "%s (%.2f to %.2f)", median, figure.low, figure.high);
}

static struct judgement on_side(struct pool *pool, const json_t *claim, bool above,
                                const char *subject, const char *bound)
{
    return (struct judgement){
        above == json_is_true(json_object_get(claim, "above")) ? "holds" : "does not hold",
        pool_printf(pool, "%s lies %s %s", subject, above ? "above" : "below", bound),
    };
}

/* The summary's own rule, with the bound in place of 1. */
static struct judgement judge_interval(struct pool *pool, const json_t *claim,
                                       struct estimate figure, const char *bound_text)
{
    double bound = number(claim, "bound"), published = number(claim, "published");
    enum verdict verdict = verdict_of_ratio(
        (struct estimate){figure.median / bound, figure.low / bound, figure.high / bound});
    if (verdict == VERDICT_SAME)
        return (struct judgement){
            "does not hold", pool_printf(pool, "the interval lies within 2%% of %s", bound_text)};
    if (verdict != VERDICT_BETTER && verdict != VERDICT_WORSE)
        return (struct judgement){"unclear",
                                  pool_printf(pool, "the interval includes %s", bound_text)};
    struct judgement judgement =
        on_side(pool, claim, verdict == VERDICT_BETTER, "the interval", bound_text);
    if (bound != published && json_is_number(json_object_get(claim, "published")))
        judgement.reason = pool_printf(pool, "%s, and %s the published figure", judgement.reason,
                                       figure.high < published  ? "below"
                                       : figure.low > published ? "above"
                                                                : "includes");
    return judgement;
}

static struct judgement judge(struct pool *pool, const json_t *claim,
                              const struct evidence *evidence)
{
    const char *remedy = field_text(claim, "remedy"), *unit = field_text(claim, "unit");
    if (evidence->lack)
        return (struct judgement){"not measured",
                                  remedy ? pool_printf(pool, "%s; %s", evidence->lack, remedy)
                                         : evidence->lack};
    if (field_text(claim, "not-comparable"))
        return (struct judgement){"not comparable", field_text(claim, "not-comparable")};
    double bound = number(claim, "bound"), margin = number(claim, "margin");
    const char *bound_text = amount(pool, bound, unit);
    struct estimate figure = evidence->figure;
    if (!isnan(figure.low))
        return judge_interval(pool, claim, figure, bound_text);
    if (fabs(figure.median - bound) <= margin)
        return (struct judgement){
            "unclear", pool_printf(pool, "the figure, which has no interval, lies within %s of %s",
                                   amount(pool, margin, unit), bound_text)};
    struct judgement judgement = on_side(pool, claim, figure.median > bound,
                                         "the figure, which has no interval,", bound_text);
    if (isinf(figure.median))
        judgement.reason = "no hit rate pays";
    return judgement;
}

static json_t *answer(struct pool *pool, const json_t *claim, const struct evidence *evidence)
{
    static const char *const copied[] = {"id",        "claim", "source",         "printed",
                                         "published", "unit",  "published_text", "note"};
    json_t *row = json_object();
    for (size_t i = 0; i < sizeof copied / sizeof *copied; i++)
        json_object_set(row, copied[i], json_object_get(claim, copied[i]) ?: json_null());
    struct judgement judgement = judge(pool, claim, evidence);
    json_object_set_new(row, "today", json_figure(evidence->figure.median));
    json_object_set_new(row, "low", json_figure(evidence->figure.low));
    json_object_set_new(row, "high", json_figure(evidence->figure.high));
    json_set_text(row, "today_text", today_text(pool, evidence->figure, field_text(claim, "unit")));
    json_object_set_new(row, "basis", json_text(evidence->basis));
    json_set_text(row, "verdict", judgement.verdict);
    json_set_text(row, "reason",
                  evidence->gap ? pool_printf(pool, "%s; %s", judgement.reason, evidence->gap)
                                : judgement.reason);
    json_set_text(row, "evidence", evidence->source);
    return row;
}

bool claims_judge(struct claims *claims, const char *folder, const struct summary *summary,
                  struct error *error)
{
    if (!claims_file_read(folder, &claims->document, error))
        return false;
    if (!claims->document)
        return true;
    struct pool pool = {0};
    /* A damaged calibration costs only its own claims, so that the rest can still be read. */
    struct error damage;
    const char *path = path_join(&pool, folder, CALIBRATION_FILE);
    bool calibrated = path_exists(path);
    json_t *calibration = calibrated ? calibration_read(path, &damage) : NULL;
    const json_t *list = json_object_get(claims->document, "claims");
    claims->table = json_array();
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *claim = json_array_get(list, i);
        struct evidence evidence = evidence_gather(&pool, claim, summary, calibration);
        if (calibrated && !calibration && json_is_object(json_object_get(claim, "calibration")))
            evidence.lack = CALIBRATION_FILE " cannot be read";
        json_array_append_new(claims->table, answer(&pool, claim, &evidence));
    }
    json_decref(calibration);
    pool_free(&pool);
    return true;
}

void claims_free(struct claims *claims)
{
    json_decref(claims->document);
    json_decref(claims->table);
}

void claims_describe(const struct claims *claims, json_t *run)
{
    const json_t *document = claims->document;
    json_t *members = document
                          ? json_pack("{s{sO sO} sO sO}", "published", "format",
                                      json_object_get(document, "format"), "papers",
                                      json_object_get(document, "papers"), "published_curves",
                                      json_object_get(document, "curves"), "claims", claims->table)
                          : json_pack("{sn s[] s[]}", "published", "published_curves", "claims");
    json_object_update(run, members);
    json_decref(members);
}
