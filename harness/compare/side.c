#include "harness/compare/side.h"

#include "harness/results/statistics.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "harness/base/alloc.h"

enum {
    TIME_METRIC = 0 /* run_new declares it first */
};

static void pair_up(struct pool *pool, struct side *side, const struct series *baseline,
                    const struct series *variant)
{
    double *speedups = pool_zeroed(pool, variant->count, sizeof *speedups);
    double *before = alloc_zeroed(variant->count, 2 * sizeof *before);
    double *after = before + variant->count;
    size_t pairs = 0;
    for (size_t b = 0, v = 0; b < baseline->count && v < variant->count;) {
        const struct stored_sample *left = &baseline->samples[b], *right = &variant->samples[v];
        b += left->round <= right->round;
        v += right->round <= left->round;
        before[pairs] = stored_sample_value(left, TIME_METRIC);
        after[pairs] = stored_sample_value(right, TIME_METRIC);
        if (left->round != right->round || isnan(before[pairs]) || isnan(after[pairs]))
            continue;
        speedups[pairs] = before[pairs] / after[pairs];
        side->has_zero_time |= !isnormal(speedups[pairs]);
        pairs++;
    }
    if (!side->has_zero_time) {
        side->speedup = estimate_median(speedups, pairs).median; /* which sorts them */
        side->baseline_ns = estimate_median(before, pairs).median;
        side->variant_ns = estimate_median(after, pairs).median;
        if (pairs)
            side->baseline_spread = before[pairs - 1 - pairs * 3 / 100] / before[pairs * 3 / 100];
        for (size_t i = 0; i < pairs; i++)
            speedups[i] = log(speedups[i]);
        side->log_speedups = (struct sorted_values){speedups, pairs};
    }
    free(before);
}

struct side side_of(struct pool *pool, const struct results *results,
                    const struct standing *standings, const struct run_row *like)
{
    const struct run *run = results->run;
    const struct run_row *row = run_find_row(run, like->app, like->input, like->variant);
    struct side side = {.row = row,
                        .status = RESULT_SKIPPED,
                        .reason = "the run has no such row",
                        .basis = run->metrics[TIME_METRIC].basis,
                        .speedup = NAN,
                        .baseline_ns = NAN,
                        .variant_ns = NAN};
    if (!row)
        return side;
    const struct standing *standing = &standings[row->index];
    side.status = standing->status;
    side.has_samples = results->series[row->index].count > 0;
    side.reason = standing->reason ? pool_printf(pool, "%s", standing->reason) : NULL;
    if (!row->baseline)
        return side;
    side.baseline = run_find_row(run, row->app, row->input, row->baseline);
    if (row->basis || side.baseline->basis)
        side.basis = row->basis ? row->basis : side.baseline->basis;
    if (side.status == RESULT_OK && !run->emulator)
        pair_up(pool, &side, &results->series[side.baseline->index], &results->series[row->index]);
    return side;
}

bool side_missed_budget(const struct side *side)
{
    return side->status == RESULT_SKIPPED && strstr(side->reason, "did not fit in the budget");
}

static bool same_hash(const struct run_row *one, const struct run_row *other)
{
    return one->binary_hash && other->binary_hash && *one->binary_hash &&
           !strstr(one->binary_hash, PARTIAL_HASH_PREFIX) &&
           strcmp(one->binary_hash, other->binary_hash) == 0;
}

bool sides_are_identical(const struct side *one, const struct side *other)
{
    return same_hash(one->row, other->row) && same_hash(one->baseline, other->baseline);
}
