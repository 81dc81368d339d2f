/* The program behind `memobench wrap`. It is its own, so that memobench does not need libclang. */
#include "impls/wrap/edits.h"
#include "impls/wrap/flags.h"
#include "impls/wrap/options.h"
#include "impls/wrap/wrapper.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *volatile last_words = "";

static void say_last_words(int signal_number)
{
    (void)signal_number;
    (void)!write(STDERR_FILENO, last_words, strlen(last_words));
    _exit(2);
}

/* clang recurses once for each term of a sum, and has no limit on that but its stack. */
static void catch_overflow(void)
{
    enum {
        STACK_BYTES = 1 << 16
    };
    setenv("LIBCLANG_NOTHREADS", "1", 1);
    setenv("LIBCLANG_DISABLE_CRASH_RECOVERY", "1", 1);
    sigaltstack(&(stack_t){.ss_sp = zeroed(STACK_BYTES), .ss_size = STACK_BYTES}, NULL);
    sigaction(SIGSEGV, &(struct sigaction){.sa_handler = say_last_words, .sa_flags = SA_ONSTACK},
              NULL);
}

static void parse_files(void)
{
    struct list files = options.files.count ? options.files : flags_all_files();
    catch_overflow();
    EACH (char, path, files) {
        size_t size;
        if (strstr(read_file(path, MOST_FILE_BYTES, &size), WRAPPED_MARK))
            stop("%s is wrapped already; give the original", path);
        struct list builds = flags_for(path);
        last_words = text("memobench wrap: clang crashed on %s, as it does on an expression of "
                          "many thousand terms. Nothing was written\n",
                          path);
        EACH (struct list, flags, builds)
            program_parse(path, flags);
    }
    signal(SIGSEGV, SIG_DFL);
    program_set_root(options.root);
}

int main(int argc, char **argv)
{
    options_read(argc, argv);
    struct list defs = options.def ? def_read(options.def) : (struct list){0};
    parse_files();
    effects_find();
    wrappers_find();
    sites_find();
    choose(&defs);
    if (options.write_def)
        protect_sources(options.write_def);
    size_t changed = 0;
    if (options.out) {
        rewrite();
        changed = write_sources(options.out);
    }
    if (options.write_def) {
        struct list chosen = defs_of_chosen();
        def_write(options.write_def, &chosen);
    }
    print_listing();
    if (options.out && changed)
        printf("%zu changed, in %s. Build with -I and the folder of memo.h.\n", changed,
               options.out);
    else if (options.out)
        printf("Nothing was wrapped, so %s holds copies. Without --out, the reasons are listed.\n",
               options.out);
    return fflush(stdout) == 0 ? 0 : 2;
}
