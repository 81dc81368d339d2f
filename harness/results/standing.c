#include "harness/results/standing.h"

#include "harness/base/alloc.h"
#include "harness/results/approximation.h"

#include <stdlib.h>
#include <string.h>

static const char *or_unexplained(const char *reason)
{
    return reason ? reason : "no reason was recorded";
}

/* The first sample that is ok and has another output than `digest`. */
static const struct stored_sample *first_other_output(const struct series *series,
                                                      const char *digest)
{
    for (size_t i = 0; i < series->count; i++) {
        const struct stored_sample *sample = &series->samples[i];
        if (sample->status == RESULT_OK && strcmp(sample->output_digest, digest) != 0)
            return sample;
    }
    return NULL;
}

/* What a row's own status and samples say, before any comparison. */
static struct standing standing_alone(const struct run_row *row, const struct series *series)
{
    if (row->status != RESULT_OK)
        return (struct standing){row->status, alloc_printf("%s", or_unexplained(row->reason))};
    for (size_t i = 0; i < series->count; i++) {
        const struct stored_sample *sample = &series->samples[i];
        if (sample->status != RESULT_OK)
            return (struct standing){sample->status, alloc_printf("round %u: %s", sample->round,
                                                                  or_unexplained(sample->reason))};
    }
    if (series->count == 0)
        return (struct standing){RESULT_SKIPPED, alloc_printf("the run did not reach it")};
    if (!row->baseline && first_other_output(series, series->samples[0].output_digest))
        return (struct standing){
            RESULT_FAILED, alloc_printf("its output changes from run to run, so no variant can be "
                                        "checked; list the lines that change under 'ignore:'")};
    return (struct standing){RESULT_OK, NULL};
}

/* A variant is not called wrong for differing from a baseline that is itself at fault. */
static struct standing standing_against(const struct results *results, const struct run_row *row,
                                        const struct run_row *baseline,
                                        const struct standing *of_baseline)
{
    if (of_baseline->status != RESULT_OK)
        return (struct standing){
            of_baseline->status == RESULT_SKIPPED ? RESULT_SKIPPED : RESULT_FAILED,
            alloc_printf("baseline %s: %s", baseline->variant, of_baseline->reason)};
    /* Digests say nothing of a tolerance: the errors that the run recorded do. */
    if (approximation_deviation(row).largest <= approximation_tolerance(row))
        return (struct standing){RESULT_OK, NULL};
    const char *expected = results->series[baseline->index].samples[0].output_digest;
    const struct stored_sample *other = first_other_output(&results->series[row->index], expected);
    if (other)
        return (struct standing){RESULT_WRONG,
                                 alloc_printf("round %u: its output differs from that of %s",
                                              other->round, baseline->variant)};
    return (struct standing){RESULT_OK, NULL};
}

struct standing *standings_new(const struct results *results)
{
    const struct run *run = results->run;
    struct standing *standings = alloc_zeroed(run->row_count, sizeof *standings);
    for (size_t i = 0; i < run->row_count; i++)
        standings[i] = standing_alone(run->rows[i], &results->series[i]);

    /* A baseline may have a baseline of its own, and stand later in the list: walk up each chain
     * to a row that is settled, then settle the chain from the top. */
    bool *seen = alloc_zeroed(run->row_count, sizeof *seen);
    const struct run_row **chain = alloc_zeroed(run->row_count + 1, sizeof(struct run_row *));
    for (size_t i = 0; i < run->row_count; i++) {
        const struct run_row *row = run->rows[i];
        size_t depth = 0;
        for (; row->baseline && row->status == RESULT_OK && !seen[row->index]; depth++) {
            seen[row->index] = true;
            chain[depth] = row;
            row = run_find_row(run, row->app, row->input, row->baseline);
        }
        for (chain[depth] = row; depth > 0; depth--) {
            const struct run_row *variant = chain[depth - 1], *baseline = chain[depth];
            struct standing *own = &standings[variant->index];
            const struct standing *of_baseline = &standings[baseline->index];
            bool kept_from_running =
                own->status == RESULT_SKIPPED && of_baseline->status > RESULT_SKIPPED;
            if (own->status == RESULT_OK || kept_from_running) {
                free(own->reason);
                *own = standing_against(results, variant, baseline, of_baseline);
            }
        }
    }
    free(chain);
    free(seen);
    return standings;
}

void standings_free(struct standing *standings, size_t count)
{
    for (size_t i = 0; i < count; i++)
        free(standings[i].reason);
    free(standings);
}
