#include "harness/try/obstacles.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "harness/base/environment.h"
#include "harness/experiment/loader.h"

static bool gains_privileges(const char *program)
{
    struct stat status;
    return stat(program, &status) == 0 &&
           ((status.st_mode & S_ISUID && status.st_uid != getuid()) ||
            (status.st_mode & S_ISGID && status.st_gid != getgid()) ||
            (getuid() != 0 && getxattr(program, "security.capability", NULL, 0) > 0));
}

static void refuse(struct try_runner *runner, struct try_findings *findings, const char *note)
{
    findings->unloadable = findings->calls_hidden = true;
    words_add(&runner->pool, &findings->notes, note);
}

void try_inspect_program(struct try_runner *runner, struct try_findings *findings)
{
    if (loader_is_bypassed(runner->program))
        refuse(runner, findings,
               "The program is linked statically, so its calls cannot be seen. Link it "
               "dynamically, or build it with memo-cc (docs/pass.md).");
    else if (gains_privileges(runner->program))
        refuse(runner, findings,
               "The program is setuid, setgid or has capabilities, so the loader ignores "
               "LD_PRELOAD and its calls cannot be seen. Try a plain copy of it.");
    if (runner->was_memoized)
        words_add(&runner->pool, &findings->notes,
                  "LD_PRELOAD already held a memoizing library. It was left out of every run.");
    if (environment_get(runner->environment, "LD_PRELOAD")) {
        findings->calls_hidden = true;
        words_add(&runner->pool, &findings->notes,
                  "LD_PRELOAD was already set, and ours was appended. Calls of a function that "
                  "an earlier library defines may not be seen.");
    }
}

struct words try_counting(struct try_runner *runner, struct words memoized, const char *counts_path)
{
    struct words environment = try_preloading_too(runner, memoized, "lib/memobench/witness.so");
    environment =
        try_setting(runner, environment, "MEMOBENCH_WITNESS", try_scratch_path(runner, "witness"));
    return try_setting(runner, environment, "MEMO_STATS", counts_path);
}

struct sightings {
    bool library, libmvec;
    struct words unversioned;
};

/* See witness/witness.c. */
static struct sightings read_witness(struct try_runner *runner)
{
    struct sightings seen = {0};
    FILE *report = fopen(try_scratch_path(runner, "witness"), "re");
    if (!report)
        return seen;
    for (char line[512], name[32]; fgets(line, sizeof line, report);) {
        if (sscanf(line, "object %31s", name) == 1) {
            seen.library |= strcmp(name, basename(TRY_LIBRARY)) == 0;
            seen.libmvec |= strcmp(name, "libmvec.so.1") == 0;
        } else if (sscanf(line, "unversioned %31s", name) == 1 &&
                   words_find(seen.unversioned, name) == seen.unversioned.count) {
            words_add(&runner->pool, &seen.unversioned, pool_printf(&runner->pool, "%s", name));
        }
    }
    fclose(report);
    return seen;
}

void try_inspect_run(struct try_runner *runner, struct try_findings *findings)
{
    struct sightings seen = read_witness(runner);
    if (strstr(try_last_errors(runner), "ASan runtime does not come first"))
        refuse(runner, findings,
               "The program uses shared AddressSanitizer, which refuses to start behind another "
               "library. Set LD_PRELOAD=$(cc -print-file-name=libasan.so) and try again, or "
               "build without it.");
    else if (!seen.library)
        refuse(runner, findings,
               "The library did not load, so no call can be seen: it is missing, or the program "
               "is for another architecture or C library, or is a script for a static one.");
    if (seen.unversioned.count) {
        findings->calls_hidden = true;
        words_add(&runner->pool, &findings->notes,
                  pool_printf(&runner->pool,
                              "Code that was linked without -lm refers to %s. Its calls were not "
                              "seen, and are not memoized.",
                              words_join(&runner->pool, seen.unversioned, ", ")));
    }
    if (seen.libmvec) {
        findings->calls_hidden = true;
        words_add(&runner->pool, &findings->notes,
                  "The program loads libmvec. Calls that the compiler sent there (-O3 "
                  "-ffast-math) were not seen, and are not memoized.");
    }
}
