#include "harness/experiment/rounds.h"

#include <inttypes.h>

#include "harness/base/duration.h"
#include "harness/experiment/launcher.h"
#include "harness/experiment/progress.h"
#include "harness/experiment/schedule.h"

struct timetable {
    struct plan *plan;
    struct run_folder *folder;
    unsigned round, rounds;
    size_t *order;
    int64_t started_ns;
    int64_t expected_ns;          /* the pilot's cost of the runs so far */
    int64_t expected_in_round_ns; /* and of those in this round */
};

/* The pilot's estimate, scaled by how it has held so far. */
static int64_t time_left_ns(const struct timetable *timetable)
{
    double round_ns = (double)plan_round_ns(timetable->plan);
    double left_ns =
        round_ns * (timetable->rounds - timetable->round) - (double)timetable->expected_in_round_ns;
    double pace = ((double)(monotonic_ns() - timetable->started_ns) + round_ns) /
                  ((double)timetable->expected_ns + round_ns);
    return left_ns > 0 ? (int64_t)(left_ns * pace) : 0;
}

static bool record(struct timetable *timetable, const struct trial *trial,
                   const struct attempt *attempt, struct error *error)
{
    bool ok = attempt->status == RESULT_OK;
    struct sample_value values[MAX_READINGS];
    char digest[17];
    struct sample sample = {.row = trial->row,
                            .round = timetable->round,
                            .status = attempt->status,
                            .reason = ok ? NULL : attempt->reason.message,
                            .values = values};
    if (attempt->status != RESULT_FAILED) {
        snprintf(digest, sizeof digest, "%016" PRIx64, attempt->digest);
        sample.output_digest = digest;
        sample.value_count = attempt->readings.count;
    }
    for (size_t i = 0; i < sample.value_count; i++)
        values[i] =
            (struct sample_value){attempt->readings.items[i].key, attempt->readings.items[i].value};
    return run_folder_append(timetable->folder, &sample, error) &&
           (ok || run_folder_save(timetable->folder, timetable->plan->run, error));
}

static bool run_group(struct timetable *timetable, struct group *group, struct error *error)
{
    uint64_t seed = (uint64_t)timetable->plan->run->seed;
    unsigned round = timetable->round;
    schedule_order(seed, round, group->app->name, group->input->name, timetable->order,
                   group->trial_count);
    for (size_t i = 0; i < group->trial_count; i++) {
        struct trial *trial = &group->trials[timetable->order[i]];
        if (!trial_is_active(trial))
            continue;
        if (progress_due())
            progress_show("round %u of %u, %s left: %s/%s", round + 1, timetable->rounds,
                          duration_format(time_left_ns(timetable)).text, group->app->name,
                          group->input->name);
        struct attempt attempt;
        trial_time(timetable->plan->workspace, trial, schedule_padding(seed, round), &attempt);
        if (launcher_cancelled())
            return true;
        if (!record(timetable, trial, &attempt, error))
            return false;
        timetable->expected_ns += trial->cost_ns;
        timetable->expected_in_round_ns += trial->cost_ns;
    }
    return true;
}

bool rounds_run(struct plan *plan, unsigned rounds, struct run_folder *folder, struct error *error)
{
    struct timetable timetable = {
        .plan = plan,
        .folder = folder,
        .rounds = rounds,
        .order = pool_zeroed(&plan->workspace->pool, plan->run->row_count, sizeof(size_t)),
        .started_ns = monotonic_ns(),
    };
    for (; timetable.round < rounds && !launcher_cancelled(); timetable.round++) {
        timetable.expected_in_round_ns = 0;
        for (size_t i = 0; i < plan->group_count && !launcher_cancelled(); i++)
            if (!run_group(&timetable, &plan->groups[i], error))
                return false;
    }
    return true;
}
