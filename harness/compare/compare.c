#include "harness/compare/compare.h"

#include "harness/base/alloc.h"
#include "harness/base/exit_status.h"
#include "harness/compare/finding.h"
#include "harness/compare/setting.h"
#include "harness/results/text_table.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* The program never leaves the C locale, so strtod takes a decimal point. */
bool compare_parse_percent(const char *text, double *share, struct error *error)
{
    char *end;
    double percent = strtod(text, &end);
    bool is_plain = end > text && (size_t)(end - text) == strspn(text, "0123456789.");
    if (!is_plain || (*end && strcmp(end, "%") != 0 && strcmp(end, " %") != 0) || percent >= 100)
        return fail(error, "expected a percentage below 100, such as 2%% or 2.5%%, not '%s'", text);
    if (!*end && percent > 0 && percent < 1)
        return fail(error, "'%s' is ambiguous: write %g%% or %g%%", text, percent, 100 * percent);
    *share = percent / 100;
    return true;
}

bool compare_check_accept_file(const char *path, struct error *error)
{
    struct pool pool = {0};
    struct accepted accepted = {0};
    bool ok = accepted_read(&pool, path, &accepted, error);
    pool_free(&pool);
    return ok;
}

static const char *why_no_verdicts(struct pool *pool, const struct run *run, const char *folder)
{
    if (run->emulator)
        return pool_printf(pool, "%s ran under emulation, and has no speedups", folder);
    return run->smoke ? pool_printf(pool, "%s is a smoke run, which gives no verdicts", folder)
                      : NULL;
}

static const char *why_too_little(struct pool *pool, const struct compare_request *request,
                                  const struct changes *changes)
{
    if (!changes->measured_in_new)
        return pool_printf(pool, "%s holds no measured speedup", request->new_folder);
    if (!changes->measured_in_old && !request->interleaved)
        return pool_printf(pool, "%s holds no measured speedup", request->old_folder);
    if (!changes->comparable && !request->interleaved)
        return "no row has a measured speedup in both runs";
    if (2 * changes->judged < changes->comparable)
        return pool_printf(pool,
                           "only %zu of %zu rows are precise enough to show a loss of 10%%; take "
                           "more rounds, or a quieter machine",
                           changes->judged, changes->comparable);
    return NULL;
}

static void remark_on_run(struct pool *pool, struct finding *finding, const struct results *results,
                          const char *folder)
{
    if (!results->run->finished)
        words_add(pool, &finding->remarks,
                  pool_printf(pool, "The run in %s did not finish.", folder));
    if (results->torn_line)
        words_add(
            pool, &finding->remarks,
            pool_printf(pool, "The last sample in %s was cut short, and is left out.", folder));
}

static void remark_on_rows(struct pool *pool, struct finding *finding,
                           const struct compare_request *request, const struct accepted *accepted)
{
    const struct changes *changes = &finding->changes;
    words_add(pool, &finding->remarks,
              pool_printf(pool,
                          "Judged %zu of %zu rows, at a threshold of %g%%. The times only explain: "
                          "speedups decide.",
                          changes->judged, changes->comparable, 100 * request->threshold));
    if (changes->by_outcome[OUTCOME_VANISHED] || changes->by_outcome[OUTCOME_REGRESSION])
        words_add(pool, &finding->remarks,
                  "If a removal or a loss is meant, name it in the file given to --accept.");
    for (size_t i = 0; i < accepted->count; i++)
        if (!accepted->entries[i].used)
            words_add(pool, &finding->remarks,
                      pool_printf(pool, "%s:%zu: the entry for %s was not needed.",
                                  request->accept_path, accepted->entries[i].line,
                                  accepted->entries[i].row));
}

static void examine(struct pool *pool, struct finding *finding,
                    const struct compare_request *request, const struct results *old,
                    const struct results *new, const struct accepted *accepted)
{
    struct words differences = setting_differences(pool, old->run, new->run);
    const char *listed = words_join(pool, differences, "; ");
    if (differences.count && !request->force) {
        finding->obstacle =
            pool_printf(pool, "the runs had %s; --force compares them all the same", listed);
        return;
    }
    if (differences.count)
        words_add(pool, &finding->remarks, pool_printf(pool, "Forced: the runs had %s.", listed));
    remark_on_run(pool, finding, old, request->old_folder);
    remark_on_run(pool, finding, new, request->new_folder);

    finding->changes = changes_between(pool, old, new, request, accepted);
    remark_on_rows(pool, finding, request, accepted);
    finding->obstacle = why_no_verdicts(pool, old->run, request->old_folder);
    if (!finding->obstacle)
        finding->obstacle = why_no_verdicts(pool, new->run, request->new_folder);
    if (!finding->obstacle)
        finding->obstacle = why_too_little(pool, request, &finding->changes);
}

/* "1 wrong, 2 regression": the outcomes that ask for `status`. */
static struct words tally(struct pool *pool, const struct changes *changes, int status)
{
    struct words parts = {0};
    for (enum outcome outcome = 0; outcome < OUTCOME_COUNT; outcome++) {
        size_t count = changes->by_outcome[outcome];
        if (count && outcome_status(outcome) == status)
            words_add(pool, &parts,
                      pool_printf(pool, "%zu %s%s", count, outcome_name(outcome),
                                  outcome == OUTCOME_REGRESSION && count > 1 ? "s" : ""));
    }
    return parts;
}

/* A fault that was found stands, whatever else is missing. */
static void conclude(struct pool *pool, struct finding *finding)
{
    struct words faults = tally(pool, &finding->changes, STATUS_FAULT_FOUND);
    struct words gaps = tally(pool, &finding->changes, STATUS_CANNOT_RUN);
    if (finding->obstacle)
        words_add(pool, &gaps, finding->obstacle);
    const char *listed_gaps = words_join(pool, gaps, "; ");
    if (faults.count) {
        finding->status = STATUS_FAULT_FOUND;
        finding->conclusion = pool_printf(pool, "Failed: %s%s%s.", words_join(pool, faults, ", "),
                                          gaps.count ? "; " : "", listed_gaps);
    } else if (gaps.count) {
        finding->status = STATUS_CANNOT_RUN;
        finding->conclusion = pool_printf(pool, "Cannot compare: %s.", listed_gaps);
    } else {
        finding->conclusion = pool_printf(
            pool, "Passed: %s.", words_join(pool, tally(pool, &finding->changes, STATUS_OK), ", "));
    }
}

/* In place, since the path may be /dev/stdout or a file that a CI service has opened. */
static bool write_file(const char *path, void (*write)(FILE *, const struct finding *),
                       const struct finding *finding)
{
    if (!path)
        return true;
    FILE *file = fopen(path, "we");
    bool ok = file != NULL;
    if (file) {
        write(file, finding);
        ok = !ferror(file);
        ok = fclose(file) == 0 && ok;
    }
    if (!ok)
        fprintf(stderr, "memobench: cannot write %s: %s\n", path, strerror(errno));
    return ok;
}

int compare_folders(const struct compare_request *request)
{
    struct pool pool = {0};
    struct error error;
    struct accepted accepted = {0};
    struct finding finding = {0};
    struct results *old = NULL, *new = NULL;
    if ((!request->accept_path || accepted_read(&pool, request->accept_path, &accepted, &error)) &&
        (old = results_read(request->old_folder, &error)) &&
        (new = results_read(request->new_folder, &error)))
        examine(&pool, &finding, request, old, new, &accepted);
    else
        finding.obstacle = error.message;
    conclude(&pool, &finding);

    finding_print(stdout, &finding);
    fflush(stdout);
    text_print_line(finding.status == STATUS_CANNOT_RUN ? stderr : stdout,
                    alloc_printf("%s", finding.conclusion));
    fflush(stdout);
    bool written = write_file(request->markdown_path, finding_write_markdown, &finding);
    written = write_file(request->junit_path, finding_write_junit, &finding) && written;

    results_free(old);
    results_free(new);
    pool_free(&pool);
    return written || finding.status != STATUS_OK ? finding.status : STATUS_CANNOT_RUN;
}
