/* memo-cc, memo-c++ and memo-fc: run an LLVM compiler with the plugin loaded. The build compiles
 * this file once for each, so that a link of any name runs the right compiler. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "impls/pass/driver/complain.h"
#include "impls/pass/driver/options.h"
#include "impls/pass/driver/response_file.h"
#include "pass_build.h"

#ifndef DRIVER
#define DRIVER cc
#endif

static const struct compiler {
    const char *path, *package;
    bool is_clang;
} compilers[] = {
    {MEMO_LLVM_BINDIR "/clang", "clang-19", true},
    {MEMO_LLVM_BINDIR "/clang++", "clang-19", true},
    {MEMO_LLVM_BINDIR "/flang-new", "flang-19", false},
};
enum {
    cc,
    cxx,
    fc
};
static const struct compiler *const compiler = &compilers[DRIVER];

/* ccache knows a compiler by its file alone, so the file holds a digest of what it loads. */
static const char pass_digest[] __attribute__((used)) = MEMO_PASS_DIGEST;

/* PREFIX/lib/memo, where this program is in PREFIX/bin. */
static const char *library_folder(void)
{
    char *path = realpath("/proc/self/exe", NULL);
    if (!path)
        die("cannot find this program's folder: /proc/self/exe: %s", strerror(errno));
    for (int level = 0; level < 2 && strrchr(path, '/'); level++)
        *strrchr(path, '/') = '\0';
    char *folder = format_word("%s/lib/memo", path);
    free(path);
    return folder;
}

static void set_variable(const char *name, const char *value)
{
    if ((value ? setenv(name, value, 1) : unsetenv(name)) != 0)
        die("cannot set %s: %s", name, strerror(errno));
}

/* So that the program adds to one profile wherever it runs. */
static const char *absolute(const char *path)
{
    if (!path || *path == '/')
        return path;
    char *folder = getcwd(NULL, 0);
    if (!folder)
        die("cannot find the current folder for %s: %s", path, strerror(errno));
    const char *whole = format_word("%s/%s", folder, path);
    free(folder);
    return whole;
}

static void add_plugin(struct words *command, const char *folder)
{
    const char *plugin = format_word("%s/memo-pass.so", folder);
    if (access(plugin, R_OK) != 0)
        die("cannot read %s: %s; this program must stay in bin/, beside lib/memo/", plugin,
            strerror(errno));
    add_word(command, format_word("-fpass-plugin=%s", plugin));
}

/* Both are searched last, so they matter only where LLVM 19 lacks its runtime: see find-openmp. */
static void add_openmp(struct words *command, const char *folder)
{
    const char *others = getenv("LIBRARY_PATH");
    bool has_others = others && *others;
    set_variable("LIBRARY_PATH", format_word("%s%s%s/openmp", has_others ? others : "",
                                             has_others ? ":" : "", folder));
    if (compiler->is_clang)
        add_word(command, format_word("-idirafter%s/openmp", folder));
}

/* These go first, where no `--` and no flag that lacks its value can swallow them. */
static void add_own_flags(struct words *command, const struct options *options)
{
    const char *folder = library_folder();
    if (compiler->is_clang)
        add_word(command, "--start-no-unused-arguments");
    if (!options->no_memo && !options->freestanding)
        add_plugin(command, folder);
    if (options->openmp)
        add_openmp(command, folder);
    if (compiler->is_clang)
        add_word(command, "--end-no-unused-arguments");
}

/* -cc1 and its kin bypass the compiler's own driver, and must be the first argument. */
static bool calls_front_end(const struct words *arguments)
{
    return arguments->count &&
           (after_prefix(arguments->items[0], "-cc1") || is_word(arguments->items[0], "-fc1"));
}

static _Noreturn void run(const struct words *command)
{
    execv(compiler->path, (char *const *)command->items);
    if (errno == E2BIG)
        execl(compiler->path, compiler->path, pack_arguments(command), NULL);
    if (errno == ENOENT)
        die("%s is missing; install the package %s", compiler->path, compiler->package);
    die("cannot run %s: %s", compiler->path, strerror(errno));
}

int main(int argc, char **argv)
{
    struct options options = read_options(argv + (argc > 0));

    /* A value that the caller exported would change the objects behind ccache's back. */
    set_variable("MEMO_PASS_STRATEGY", options.strategy);
    set_variable("MEMO_PASS_FORCE", options.forced);
    set_variable("MEMO_PASS_FORBID", options.excluded);
    set_variable("MEMO_PASS_PROFILE_GENERATE", absolute(options.profile_to_write));
    set_variable("MEMO_PASS_PROFILE_USE", options.profile_to_read);

    struct words command = {0};
    add_word(&command, compiler->path);
    if (!calls_front_end(&options.for_compiler))
        add_own_flags(&command, &options);
    for (size_t i = 0; i < options.for_compiler.count; i++)
        add_word(&command, options.for_compiler.items[i]);
    run(&command);
}
