#include "harness/experiment/rounds.h"

#include <inttypes.h>
#include <string.h>

#include "harness/base/duration.h"
#include "harness/experiment/launcher.h"
#include "harness/experiment/modelled.h"
#include "harness/experiment/progress.h"
#include "harness/experiment/schedule.h"
#include "harness/machine/pinning.h"

struct turn {
    struct measurement *side;
    struct trial *trial;
};

struct timetable {
    struct measurement *sides;
    size_t side_count;
    unsigned round, rounds;
    struct turn *turns; /* of the current group */
    size_t *order;
    int64_t started_ns;
    int64_t expected_ns;          /* the pilot's cost of the runs so far */
    int64_t expected_in_round_ns; /* and of those in this round */
};

/* The pilot's estimate, scaled by how it has held so far. */
static int64_t time_left_ns(const struct timetable *timetable)
{
    double round_ns = 0;
    for (size_t i = 0; i < timetable->side_count; i++)
        round_ns += (double)plan_round_ns(&timetable->sides[i].plan);
    double left_ns =
        round_ns * (timetable->rounds - timetable->round) - (double)timetable->expected_in_round_ns;
    double pace = ((double)(monotonic_ns() - timetable->started_ns) + round_ns) /
                  ((double)timetable->expected_ns + round_ns);
    return left_ns > 0 ? (int64_t)(left_ns * pace) : 0;
}

static size_t find_flags(const struct readings *readings, const char **flags)
{
    size_t count = pinning_after_sample(readings_find(readings, METRIC_KEY_TIME),
                                        readings_find(readings, METRIC_KEY_CPU_TIME),
                                        metering_clock_khz(readings), flags);
    for (size_t i = 0; i < readings->flag_count; i++)
        flags[count++] = readings->flags[i];
    return count;
}

static bool record(struct turn turn, unsigned round, const struct attempt *attempt, bool straddles,
                   struct error *error)
{
    bool ok = attempt->status == RESULT_OK;
    struct sample_value values[MAX_READINGS];
    const char *flags[MAX_PINNING_FLAGS + MAX_READING_FLAGS + 1];
    char digest[17];
    struct sample sample = {.row = turn.trial->row,
                            .round = round,
                            .status = attempt->status,
                            .reason = ok ? NULL : attempt->reason.message,
                            .values = values,
                            .flags = flags};
    if (attempt->status != RESULT_FAILED) {
        snprintf(digest, sizeof digest, "%016" PRIx64, attempt->digest);
        sample.output_digest = digest;
        sample.value_count = attempt->readings.count;
        if (!turn.trial->variant->model)
            sample.flag_count = find_flags(&attempt->readings, flags);
    }
    if (straddles)
        flags[sample.flag_count++] = "resumed";
    for (size_t i = 0; i < sample.value_count; i++)
        values[i] =
            (struct sample_value){attempt->readings.items[i].key, attempt->readings.items[i].value};
    bool row_changed = !ok || turn.trial->has_unsaved_error;
    turn.trial->has_unsaved_error = false;
    return run_folder_append(turn.side->folder, &sample, error) &&
           (!row_changed || run_folder_save(turn.side->folder, turn.side->run, error));
}

static bool ran_before_the_break(struct turn turn, unsigned round)
{
    const struct series *series = plan_earlier_series(&turn.side->plan, turn.trial->row);
    return series && series->count > 0 && series->samples[series->count - 1].round >= round;
}

/* Gives each modelled variant of this baseline its sample of the round. */
static bool record_modelled(struct turn baseline, size_t number, unsigned round,
                            const struct readings *readings, struct error *error)
{
    struct measurement *side = baseline.side;
    const struct group *group = &side->plan.groups[number];
    for (struct trial *trial = group->trials; trial < group->trials + group->trial_count; trial++) {
        struct turn turn = {side, trial};
        struct attempt attempt;
        if (!trial->variant->model || trial->baseline != baseline.trial ||
            !trial_is_active(trial) || ran_before_the_break(turn, round))
            continue;
        if (modelled_attempt(trial, readings, &attempt)
                ? !record(turn, round, &attempt, false, error)
                : !run_folder_save(side->folder, side->run, error))
            return false;
    }
    return true;
}

static bool run_group(struct timetable *timetable, size_t number, struct error *error)
{
    const struct group *group = &timetable->sides->plan.groups[number];
    uint64_t seed = (uint64_t)timetable->sides->run->seed;
    unsigned round = timetable->round;
    size_t count = 0;
    bool straddles = false;
    for (size_t s = 0; s < timetable->side_count; s++) {
        struct group *own = &timetable->sides[s].plan.groups[number];
        for (size_t i = 0; i < own->trial_count; i++) {
            timetable->turns[count] = (struct turn){&timetable->sides[s], &own->trials[i]};
            straddles |= ran_before_the_break(timetable->turns[count++], round);
        }
    }
    schedule_order(seed, round, group->app->name, group->input->name, timetable->order, count);
    for (size_t i = 0; i < count; i++) {
        struct turn turn = timetable->turns[timetable->order[i]];
        if (!trial_is_active(turn.trial) || turn.trial->variant->model ||
            (straddles && ran_before_the_break(turn, round)))
            continue;
        if (progress_due())
            progress_show("round %u of %u, %s left: %s/%s", round + 1, timetable->rounds,
                          duration_format(time_left_ns(timetable)).text, group->app->name,
                          group->input->name);
        struct attempt attempt;
        pinning_before_sample(launcher_cancelled);
        trial_time(&turn.side->workspace, turn.trial, schedule_padding(seed, round), &attempt);
        if (launcher_cancelled())
            return true;
        if (!record(turn, round, &attempt, straddles, error) ||
            !record_modelled(turn, number, round, &attempt.readings, error))
            return false;
        timetable->expected_ns += turn.trial->cost_ns;
        timetable->expected_in_round_ns += turn.trial->cost_ns;
    }
    return true;
}

bool rounds_run(struct measurement *sides, size_t side_count, unsigned rounds, struct error *error)
{
    size_t rows = 0;
    for (size_t i = 0; i < side_count; i++)
        rows += sides[i].run->row_count;
    struct timetable timetable = {
        .sides = sides,
        .side_count = side_count,
        .rounds = rounds,
        .turns = pool_zeroed(&sides->workspace.pool, rows, sizeof(struct turn)),
        .order = pool_zeroed(&sides->workspace.pool, rows, sizeof(size_t)),
        .started_ns = monotonic_ns(),
    };
    for (; timetable.round < rounds && !launcher_cancelled(); timetable.round++) {
        timetable.expected_in_round_ns = 0;
        for (size_t i = 0; i < sides->plan.group_count && !launcher_cancelled(); i++)
            if (!run_group(&timetable, i, error))
                return false;
    }
    return true;
}
