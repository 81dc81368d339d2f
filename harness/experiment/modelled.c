#include "harness/experiment/modelled.h"

#include <math.h>
#include <stdlib.h>

#include "harness/base/duration.h"
#include "harness/base/environment.h"
#include "harness/base/files.h"
#include "harness/experiment/emulator.h"
#include "harness/experiment/launcher.h"
#include "harness/experiment/sampling.h"
#include "harness/results/calibration.h"

enum {
    MAX_ANSWER_BYTES = 1 << 20
};

static bool ask(struct workspace *workspace, struct trial *trial, const char *counts_path,
                struct error *error)
{
    struct pool *pool = &workspace->pool;
    struct step step = {.what = "the model",
                        .command = trial->variant->model,
                        .folder = trial->variant->folder,
                        .environment = environment_copy(pool, trial->prepare.environment),
                        .stdout_path = workspace_new_path(workspace, "model")};
    const char *calibration = path_join(pool, workspace->run_folder, CALIBRATION_FILE);
    char *stored = pool_keep(pool, realpath(calibration, NULL));
    environment_set(pool, &step.environment, "CALIBRATION",
                    stored ? stored : path_join(pool, workspace->folder, CALIBRATION_FILE));
    environment_set(pool, &step.environment, "COUNTS", counts_path);
    const char *shares_path = workspace_new_path(workspace, "shares");
    environment_set(pool, &step.environment, "SHARES", shares_path);
    json_t *shares = sampling_find_shares(workspace, trial);
    const char *shares_text = pool_keep(pool, json_dumps(shares, 0));
    json_decref(shares);
    if (!file_write(shares_path, shares_text, 0600, error) ||
        (!path_exists(counts_path) && !file_write(counts_path, "", 0600, error)) ||
        !step_run(workspace, &step, error))
        return false;
    const char *text = file_read(pool, step.stdout_path, MAX_ANSWER_BYTES, NULL);
    json_t *answer = text ? json_loads(text, 0, NULL) : NULL;
    const json_t *saved = json_object_get(answer, "saved_ns");
    bool ok = json_is_number(saved);
    trial->saved_ns = json_number_value(saved);
    trial->saved_share = json_number_value(json_object_get(answer, "saved_share"));
    trial->alone_ns = json_number_value(json_object_get(answer, "alone_ns"));
    json_decref(answer);
    return ok ||
           fail(error,
                "the model must print a JSON object of at most 1 MiB with a number 'saved_ns'");
}

void modelled_ask(struct workspace *workspace, struct trial *trial, const char *counts_path)
{
    struct error error;
    /* An emulated run reports no speed, so it needs no model. */
    if (!emulator_prefix() && !ask(workspace, trial, counts_path, &error) && !launcher_cancelled())
        run_row_set_status(trial->row, RESULT_FAILED, error.message);
}

static bool refute(struct trial *trial, const char *claim, double claimed_ns, double run_ns)
{
    struct error reason;
    error_set(&reason, "the model does not hold here: %s %s of a run of %s", claim,
              duration_format((int64_t)fmin(claimed_ns, 1e18)).text,
              duration_format((int64_t)run_ns).text);
    run_row_set_status(trial->row, RESULT_SKIPPED, reason.message);
    return false;
}

bool modelled_attempt(struct trial *trial, const struct readings *readings, struct attempt *attempt)
{
    double wall_ns = readings_find(readings, METRIC_KEY_TIME);
    double cpu_ns = readings_find(readings, METRIC_KEY_CPU_TIME);
    /* The saving is summed over threads, which share it as they shared the work. */
    double saved_ns = cpu_ns > wall_ns ? trial->saved_ns * wall_ns / cpu_ns : trial->saved_ns;
    saved_ns += trial->saved_share * wall_ns;
    if (saved_ns >= wall_ns)
        return refute(trial, "it saves", saved_ns, wall_ns);
    /* Costs that the baseline refutes may still leave a sliver of it, and so any speedup at all. */
    double work_ns = fmax(wall_ns, cpu_ns);
    double spared_ns = trial->alone_ns + trial->saved_share * work_ns;
    if (spared_ns >= work_ns)
        return refute(trial, "the calls that it spares were timed at", spared_ns, work_ns);
    *attempt = (struct attempt){.status = RESULT_OK, .digest = trial->digest};
    readings_add(&attempt->readings, METRIC_KEY_TIME, wall_ns - saved_ns);
    return true;
}
