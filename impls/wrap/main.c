/* The program behind `memobench wrap`. It is its own, so that memobench does not need libclang. */
#include "impls/wrap/edits.h"
#include "impls/wrap/flags.h"
#include "impls/wrap/options.h"
#include "impls/wrap/wrapper.h"

#include <stdio.h>
#include <string.h>

static void parse_files(void)
{
    struct list files = options.files.count ? options.files : flags_all_files();
    EACH (char, path, files) {
        size_t size;
        if (strstr(read_file(path, MOST_FILE_BYTES, &size), WRAPPED_MARK))
            stop("%s is wrapped already; give the original", path);
        struct list flags = flags_for(path);
        program_parse(path, &flags);
    }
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
