#include "impls/preload/tests/script.h"

#include <dlfcn.h>
#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "impls/preload/tests/check.h"
#include "impls/preload/tests/environment.h"
#include "impls/preload/tests/process.h"

enum {
    WORD_BYTES = 32
};

/* Copies the first word, and returns what follows it. */
static const char *take_word(const char *text, char word[WORD_BYTES])
{
    text += strspn(text, " ");
    size_t length = strcspn(text, " ");
    snprintf(word, WORD_BYTES, "%.*s", (int)length, text);
    return text + length;
}

typedef void function_step(const struct function *function, size_t distinct, size_t sweeps);

/* `words` is a function's name or "all", then the two counts if the step takes them. */
static void for_each_named(const char *words, function_step *step)
{
    char name[WORD_BYTES], *end;
    size_t distinct = strtoul(take_word(words, name), &end, 10);
    size_t sweeps = strtoul(end, NULL, 10);
    bool found = false;
    for (size_t i = 0; i < function_count; i++)
        if (strcmp(name, "all") == 0 || strcmp(name, functions[i].name) == 0) {
            step(&functions[i], distinct, sweeps);
            found = true;
        }
    if (!found)
        errx(2, "unknown function '%s'", name);
}

static void sweep(const struct function *function, size_t distinct, size_t sweeps)
{
    check_sweeps(function, ordinary_arguments, distinct, sweeps);
}

static void sweep_sensitive(const struct function *function, size_t distinct, size_t sweeps)
{
    check_sweeps(function, sensitive_arguments, distinct, sweeps);
}

static void sweep_special(const struct function *function, size_t distinct, size_t sweeps)
{
    check_sweeps(function, special_arguments, distinct, sweeps);
}

static void values(const struct function *function, size_t draws, size_t unused)
{
    (void)unused;
    check_values(function, draws ? draws : 1);
}

static void sweep_impure(const struct function *function, size_t distinct, size_t sweeps)
{
    unsigned *calls = dlsym(RTLD_DEFAULT, "impure_libm_calls");
    if (!calls)
        errx(2, "the impure libm is not loaded");
    *calls = 0;
    check_enable(false);
    sweep(function, distinct, sweeps);
    check_enable(true);
    union number last = check_last_result();
    printf("computed_%s %u\n", function->name, *calls);
    printf("last_%s %.0f\n", function->name, function->is_float ? last.as_float : last.as_double);
}

static void set(const char *words)
{
    char setter[WORD_BYTES], mode[WORD_BYTES];
    take_word(take_word(words, setter), mode);
    environment_set(setter, mode);
}

static void run_unchecked(const char *step)
{
    check_enable(false);
    script_step(step);
    check_enable(true);
}

static void print_digest(const char *unused)
{
    (void)unused;
    printf("digest %" PRIu64 "\n", check_take_digest());
}

static void print_pid(const char *unused)
{
    (void)unused;
    printf("pid %ld\n", (long)getpid());
}

static void change_folder(const char *path)
{
    if (chdir(path + strspn(path, " ")) != 0)
        err(2, "%s", path);
}

/* Steps print lines of a name and a number. */
static const struct {
    const char *name;
    function_step *for_function;
    void (*run)(const char *rest);
} known_steps[] = {
    {"sweep", sweep, NULL},               /* FUNCTION DISTINCT SWEEPS */
    {"shuffled", check_shuffled, NULL},   /* the same */
    {"stale", check_after_errors, NULL},  /* the same */
    {"sensitive", sweep_sensitive, NULL}, /* the same */
    {"special", sweep_special, NULL},     /* the same */
    {"impure", sweep_impure, NULL},       /* the same; counts the calls that reach impure_libm.c */
    {"values", values, NULL},             /* FUNCTION [DRAWS] */
    {"set", NULL, set},                   /* SETTER MODE */
    {"unchecked", NULL, run_unchecked},   /* STEP */
    {"start", NULL, start_workers},       /* COUNT */
    {"workers", NULL, run_in_workers},    /* STEP */
    {"begin", NULL, begin_in_workers},    /* STEP; `wait` must follow */
    {"wait", NULL, wait_for_workers},
    {"join", NULL, join_workers},
    {"child", NULL, run_in_child},                /* STEP; STEP... */
    {"at-thread-exit", NULL, run_at_thread_exit}, /* STEP */
    {"at-exit", NULL, run_at_exit},               /* STEP */
    {"chdir", NULL, change_folder},               /* PATH */
    {"forbid-memory", NULL, forbid_more_memory},
    {"footprint", NULL, print_footprint},
    {"digest", NULL, print_digest},
    {"pid", NULL, print_pid},
};

void script_step(const char *step)
{
    char name[WORD_BYTES];
    const char *rest = take_word(step, name);
    for (size_t i = 0; i < sizeof known_steps / sizeof *known_steps; i++) {
        if (strcmp(name, known_steps[i].name) != 0)
            continue;
        if (known_steps[i].run)
            known_steps[i].run(rest);
        else
            for_each_named(rest, known_steps[i].for_function);
        return;
    }
    errx(2, "unknown step '%s'", step);
}

void script_run(char **steps)
{
    functions_resolve();
    for (; *steps; steps++)
        script_step(*steps);
}
