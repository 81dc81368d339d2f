#include "harness/compare/change.h"

#include "harness/base/exit_status.h"
#include "harness/compare/compare.h"
#include "harness/compare/side.h"

#include <math.h>
#include <string.h>

/* The chance of any false alarm, were every row to lose exactly the threshold. */
static const double family_risk = 0.01;
static const double loss_to_show = 0.10;
static const double unsteady_spread = 1.15;

struct judge {
    struct pool *pool;
    double threshold;
    bool interleaved;
    const struct accepted *accepted;
    struct changes changes;
};

struct both_sides {
    struct side old, new;
};

const char *outcome_name(enum outcome outcome)
{
    static const char *const names[OUTCOME_COUNT] = {
        [OUTCOME_WRONG] = "wrong",
        [OUTCOME_FAILED] = "failed",
        [OUTCOME_REGRESSION] = "regression",
        [OUTCOME_VANISHED] = "vanished",
        [OUTCOME_NO_DATA] = "no data",
        [OUTCOME_ACCEPTED_LOSS] = "accepted loss",
        [OUTCOME_ACCEPTED_REMOVAL] = "accepted removal",
        [OUTCOME_STILL_BROKEN] = "still broken",
        [OUTCOME_OVER_BUDGET] = "skipped",
        [OUTCOME_IMPRECISE] = "imprecise",
        [OUTCOME_NOT_MEASURED] = "not measured",
        [OUTCOME_NEW] = "new",
        [OUTCOME_IMPROVED] = "improved",
        [OUTCOME_OK] = "ok",
        [OUTCOME_IDENTICAL] = "identical",
    };
    return names[outcome];
}

int outcome_status(enum outcome outcome)
{
    if (outcome <= OUTCOME_REGRESSION)
        return STATUS_FAULT_FOUND;
    return outcome <= OUTCOME_NO_DATA ? STATUS_CANNOT_RUN : STATUS_OK;
}

/* Baselines and A/A copies have no speedup to keep. */
static bool is_variant(const struct side *side)
{
    return side->row && side->baseline && !side->row->noise_floor;
}

static bool is_broken(const struct side *side)
{
    return side->status == RESULT_WRONG || side->status == RESULT_FAILED;
}

static bool is_sound_variant(const struct side *side)
{
    return is_variant(side) && side->status == RESULT_OK;
}

static bool is_measured(const struct side *side)
{
    return strcmp(side->basis, "measured") == 0;
}

static bool is_like_for_like(const struct both_sides *sides)
{
    return is_sound_variant(&sides->old) && is_sound_variant(&sides->new) &&
           strcmp(sides->old.row->baseline, sides->new.row->baseline) == 0 &&
           is_measured(&sides->old) == is_measured(&sides->new);
}

static bool is_testable(const struct both_sides *sides)
{
    return is_like_for_like(sides) && is_measured(&sides->new) && sides->old.log_speedups.count &&
           sides->new.log_speedups.count;
}

static void conclude(struct change *change, enum outcome outcome, const char *detail)
{
    change->outcome = outcome;
    change->detail = detail;
}

/* A speedup is baseline / variant, so the two sides' parts add up in logarithms. */
static const char *side_that_moved(const struct change *change)
{
    double by_baseline = log(change->baseline_time), by_variant = -log(change->variant_time);
    bool fell = change->ratio.median < 1;
    if (fmin(fabs(by_baseline), fabs(by_variant)) > fabs(by_baseline + by_variant) / 3)
        return by_baseline * by_variant > 0
                   ? "both sides moved"
                   : "both sides moved the same way: the machine may differ";
    if (fabs(by_variant) >= fabs(by_baseline))
        return fell ? "the variant became slower" : "the variant became faster";
    return fell ? "the baseline became faster" : "the baseline became slower";
}

/*
 * A shared machine has states, such as a busy sibling core, that slow some code more than other
 * code, and so move a speedup. Two runs may each catch another state, which their pairs cannot
 * show. So where a run has seen the machine change speed, we doubt a loss by as much as both sides
 * moved.
 */
static double doubt_from_the_machine(const struct judge *judge, const struct change *change,
                                     const struct both_sides *sides)
{
    double baseline = log(change->baseline_time), variant = log(change->variant_time);
    if (judge->interleaved || baseline * variant <= 0 ||
        fmax(sides->old.baseline_spread, sides->new.baseline_spread) < unsteady_spread)
        return 1;
    return exp(fmin(fabs(baseline), fabs(variant)));
}

static void judge_loss(struct judge *judge, struct change *change)
{
    struct acceptance *entry = accepted_find(judge->accepted, change->name, false);
    const char *moved = side_that_moved(change);
    if (!entry) {
        conclude(change, OUTCOME_REGRESSION, moved);
        return;
    }
    entry->used = true;
    if (change->ratio.high < 1 - entry->loss)
        conclude(change, OUTCOME_REGRESSION,
                 pool_printf(judge->pool, "%s; only %g%% is accepted", moved, 100 * entry->loss));
    else
        conclude(change, OUTCOME_ACCEPTED_LOSS, entry->reason ? entry->reason : moved);
}

static void judge_speedup(struct judge *judge, struct change *change,
                          const struct both_sides *sides, double risk)
{
    const struct side *old = &sides->old, *new = &sides->new;
    struct shift shift = shift_between(old->log_speedups, new->log_speedups, risk);
    bool bounded = isfinite(shift.high) && old->log_speedups.count >= FEWEST_PAIRS_FOR_INTERVAL &&
                   new->log_speedups.count >= FEWEST_PAIRS_FOR_INTERVAL;
    change->ratio = (struct estimate){exp(shift.estimate), bounded ? exp(shift.low) : NAN,
                                      bounded ? exp(shift.high) : NAN};
    change->baseline_time = new->baseline_ns / old->baseline_ns;
    change->variant_time = new->variant_ns / old->variant_ns;

    /* Would the bound cross the default threshold, were the estimate a loss of 10%? */
    bool precise = (1 - loss_to_show) * change->ratio.high / change->ratio.median <
                   1 - COMPARE_DEFAULT_THRESHOLD;
    bool lost = change->ratio.high < 1 - judge->threshold;
    bool doubtful = lost && change->ratio.high * doubt_from_the_machine(judge, change, sides) >=
                                1 - judge->threshold;
    precise &= !doubtful;
    judge->changes.comparable++;
    /* In one run, the same binaries show that nothing was lost, however noisy their times. */
    judge->changes.judged += precise || (judge->interleaved && sides_are_identical(old, new));

    if (sides_are_identical(old, new))
        conclude(change, OUTCOME_IDENTICAL,
                 lost ? "the binaries are the same, so the loss has another cause" : NULL);
    else if (doubtful)
        conclude(change, OUTCOME_IMPRECISE,
                 "the machine is unsteady, and its speed changed by more than this loss: use "
                 "memobench gate");
    else if (lost)
        judge_loss(judge, change);
    else if (change->ratio.low > 1 + judge->threshold)
        conclude(change, OUTCOME_IMPROVED, side_that_moved(change));
    else if (precise)
        conclude(change, OUTCOME_OK, NULL);
    else
        conclude(change, OUTCOME_IMPRECISE,
                 bounded ? "too noisy to show a loss of 10%" : "too few pairs");
}

static void judge_removal(struct judge *judge, struct change *change, const struct side *new)
{
    struct acceptance *entry = accepted_find(judge->accepted, change->name, true);
    if (entry) {
        entry->used = true;
        conclude(change, OUTCOME_ACCEPTED_REMOVAL, entry->reason);
    } else {
        conclude(change, OUTCOME_VANISHED,
                 new->reason ? new->reason : "it has another baseline or basis now");
    }
}

/* In a gate, a row that the base could not even start is new, and a new row must work. */
static void judge_fault(struct judge *judge, struct change *change, const struct both_sides *sides)
{
    const struct side *old = &sides->old, *new = &sides->new;
    enum outcome fault = new->status == RESULT_WRONG ? OUTCOME_WRONG : OUTCOME_FAILED;
    struct acceptance *entry = accepted_find(judge->accepted, change->name, true);
    bool known = old->status == new->status;
    if (known && judge->interleaved && old->status == RESULT_FAILED && !old->has_samples) {
        known = entry != NULL;
        if (entry)
            entry->used = true;
    }
    conclude(change, known ? OUTCOME_STILL_BROKEN : fault, new->reason);
}

/* For a row that has no two speedups to test. False if there is nothing to say of it. */
static bool judge_standing(struct judge *judge, struct change *change,
                           const struct both_sides *sides)
{
    const struct side *old = &sides->old, *new = &sides->new;
    if (is_broken(new)) {
        judge_fault(judge, change, sides);
    } else if (!is_variant(old) && !is_variant(new)) {
        return false;
    } else if (side_missed_budget(new) || (side_missed_budget(old) && is_sound_variant(new))) {
        judge->changes.comparable += is_sound_variant(old) || is_sound_variant(new);
        conclude(change, OUTCOME_OVER_BUDGET,
                 side_missed_budget(new) ? "did not fit in the budget of the new run"
                                         : "did not fit in the budget of the old run");
    } else if (is_sound_variant(old) && !is_like_for_like(sides)) {
        judge_removal(judge, change, new);
    } else if (!is_sound_variant(new)) {
        if (!is_broken(old))
            return false;
        judge_removal(judge, change, new);
    } else if (!is_measured(new)) {
        conclude(change, OUTCOME_NOT_MEASURED, pool_printf(judge->pool, "%s", new->basis));
    } else if (!is_sound_variant(old) && new->log_speedups.count) {
        conclude(change, OUTCOME_NEW, old->row ? old->reason : NULL);
    } else {
        conclude(change, OUTCOME_NO_DATA,
                 pool_printf(judge->pool, "the %s run has no usable times for it",
                             new->log_speedups.count ? "old" : "new"));
    }
    return true;
}

/* The new run's rows, then those that only the old one has. */
static size_t match_rows(struct pool *pool, const struct results *old, const struct results *new,
                         struct both_sides *matches)
{
    struct standing *of_old = standings_new(old), *of_new = standings_new(new);
    size_t count = 0, in_new = new->run->row_count;
    for (size_t i = 0; i < in_new + old->run->row_count; i++) {
        const struct run_row *row = i < in_new ? new->run->rows[i] : old->run->rows[i - in_new];
        if (i < in_new || !run_find_row(new->run, row->app, row->input, row->variant))
            matches[count++] = (struct both_sides){side_of(pool, old, of_old, row),
                                                   side_of(pool, new, of_new, row)};
    }
    standings_free(of_old, old->run->row_count);
    standings_free(of_new, in_new);
    return count;
}

struct changes changes_between(struct pool *pool, const struct results *old_results,
                               const struct results *new_results,
                               const struct compare_request *request,
                               const struct accepted *accepted)
{
    struct both_sides *matches = pool_zeroed(
        pool, old_results->run->row_count + new_results->run->row_count, sizeof *matches);
    size_t count = match_rows(pool, old_results, new_results, matches), tests = 0;
    for (size_t i = 0; i < count; i++)
        tests += is_testable(&matches[i]);

    struct judge judge = {pool, request->threshold, request->interleaved, accepted, {0}};
    struct changes *changes = &judge.changes;
    changes->rows = pool_zeroed(pool, count, sizeof *changes->rows);
    for (size_t i = 0; i < count; i++) {
        const struct both_sides *sides = &matches[i];
        const struct run_row *row = sides->new.row ? sides->new.row : sides->old.row;
        struct change change = {
            .name = pool_printf(pool, "%s/%s/%s", row->app, row->input, row->variant),
            .old_speedup = is_measured(&sides->old) ? sides->old.speedup : NAN,
            .new_speedup = is_measured(&sides->new) ? sides->new.speedup : NAN,
            .ratio = {NAN, NAN, NAN},
            .baseline_time = NAN,
            .variant_time = NAN};
        changes->measured_in_old += is_variant(&sides->old) && !isnan(change.old_speedup);
        changes->measured_in_new += is_variant(&sides->new) && !isnan(change.new_speedup);
        if (is_testable(sides))
            judge_speedup(&judge, &change, sides, family_risk / (double)tests);
        else if (!judge_standing(&judge, &change, sides))
            continue;
        changes->by_outcome[change.outcome]++;
        changes->rows[changes->count++] = change;
    }
    return judge.changes;
}
