#include "harness/try/advice.h"

#include <math.h>
#include <string.h>

#include "harness/base/environment.h"
#include "harness/base/layout.h"
#include "harness/base/shell.h"
#include "harness/results/json_figure.h"
#include "harness/try/figures.h"

static const double little_share = 0.10;
static const double no_reuse_above = 0.95; /* distinct / calls, which is known to about 2% */

enum try_output try_judge_output(const struct try_findings *findings)
{
    if (findings->varies)
        return TRY_VARIES;
    if (!findings->compared)
        return TRY_NOT_COMPARED;
    if (findings->differs)
        return TRY_CHANGED;
    return findings->has_output ? TRY_IDENTICAL : TRY_NO_OUTPUT;
}

/* A function without a share was not timed; it counts as slight only if it is rarely called. */
static bool spends_little_in_libm(const struct try_findings *findings)
{
    const double slowest_call_ns = 1000;
    const char *name;
    json_t *figures;
    double share = 0;
    json_object_foreach(findings->functions, name, figures)
    {
        double own = json_get_figure(figures, "share");
        share += isnan(own)
                     ? json_get_figure(figures, "calls") * slowest_call_ns / findings->plain_ns
                     : own;
    }
    return share < little_share;
}

static void note_reuse(struct pool *pool, struct try_findings *findings)
{
    if (findings->unloadable || !(findings->recorded || findings->modelled))
        return;
    double calls = try_total(findings->functions, "calls");
    if (calls == 0)
        words_add(
            pool, &findings->notes,
            "No call was seen. The program calls none of the functions in docs/preload.md, "
            "or they are inlined, found by dlsym, called by code that was linked without -lm, "
            "or called by a child that is static or clears LD_PRELOAD.");
    else if (findings->recorded && !findings->calls_hidden &&
             try_total(findings->functions, "distinct") > no_reuse_above * calls)
        words_add(pool, &findings->notes, "The calls that were seen hardly ever repeat.");
    if (spends_little_in_libm(findings))
        words_add(
            pool, &findings->notes,
            "Little of the time is in the calls that were seen, which leave out those through "
            "dlsym or Python's ctypes. With the source, memo-cc "
            "(docs/pass.md) and memo.h (docs/header.md) memoize the program's own functions.");
}

static const char *line_to_paste(struct try_runner *runner, struct try_findings *findings)
{
    struct pool *pool = &runner->pool;
    const char *library = pool_keep(pool, layout_path(TRY_LIBRARY));
    const char *earlier = environment_get(runner->environment, "LD_PRELOAD");
    struct words line = {0};
    if (strpbrk(library, " :$")) { /* the loader has no quotes */
        words_add(pool, &line,
                  pool_printf(pool, "ln -sf %s ~/.libmemo.so &&", shell_quote(pool, library)));
        library = "\"$HOME\"/.libmemo.so";
    } else {
        library = shell_quote(pool, library);
    }
    for (size_t i = 0; i < runner->environment.count; i++) {
        const char *setting = runner->environment.items[i];
        size_t length = variable_name_length(setting);
        if (strncmp(setting, "MEMO_", strlen("MEMO_")) == 0 && setting[length] == '=')
            words_add(pool, &line,
                      pool_printf(pool, "%.*s=%s", (int)length, setting,
                                  shell_quote(pool, setting + length + 1)));
    }
    if (findings->needs_strict)
        words_add(pool, &line, "MEMO_STRICT=1");
    words_add(pool, &line,
              pool_printf(pool, "LD_PRELOAD=%s%s%s", earlier ? shell_quote(pool, earlier) : "",
                          earlier ? ":" : "", library));
    for (size_t i = 0; i < runner->command.count; i++)
        words_add(pool, &line, shell_quote(pool, runner->command.items[i]));
    return words_join(pool, line, " ");
}

/* NULL if there is none. */
static const char *objection(const struct try_findings *findings)
{
    enum try_output output = try_judge_output(findings);
    enum verdict verdict = verdict_of_ratio(findings->ratio);
    bool saw_no_call = findings->recorded && !json_object_size(findings->functions);
    if (findings->unloadable)
        return "Leave it off: the library cannot enter this program.";
    if (output == TRY_CHANGED || findings->wrong_hit)
        return "Leave it off: it changes this program's results.";
    if (findings->modelled)
        return "Leave it off until it is measured: run try without --once, on a shorter job.";
    if (verdict == VERDICT_NONE && findings->interrupted)
        return "Leave it off for now: too few pairs were timed.";
    if (verdict == VERDICT_NONE)
        return "Leave it off for now: too few pairs were timed. Raise --budget, or use --once.";
    if (verdict == VERDICT_WORSE)
        return "Leave it off: it slows this program.";
    if (verdict == VERDICT_BETTER && saw_no_call)
        return "Leave it off for now: it measured faster, but no call was seen that explains it.";
    if (verdict == VERDICT_SAME || saw_no_call)
        return "Leave it off: it gains nothing here.";
    if (verdict != VERDICT_BETTER)
        return "Leave it off: no gain stands out from the noise.";
    if (output == TRY_VARIES)
        return "Leave it off for now: it is faster, but the output could not be checked.";
    if (output == TRY_NO_OUTPUT)
        return "Leave it off for now: it is faster, but no output was checked.";
    return NULL;
}

struct try_advice try_advise(struct try_runner *runner, struct try_findings *findings)
{
    if (try_judge_output(findings) == TRY_CHANGED || findings->wrong_hit)
        findings->ratio = (struct estimate){NAN, NAN, NAN};
    if (findings->interrupted)
        words_add(&runner->pool, &findings->notes, "Interrupted: this is what was known by then.");
    note_reuse(&runner->pool, findings);
    const char *against = objection(findings);
    if (against)
        return (struct try_advice){.sentence = against};
    return (struct try_advice){"Turn it on:", line_to_paste(runner, findings)};
}
