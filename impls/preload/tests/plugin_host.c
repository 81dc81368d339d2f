/* usage: plugin-host PLUGIN STEP...
 * A program without libm, which runs the steps in an RTLD_LOCAL plugin, closes it, and does so
 * again. */
#include <dlfcn.h>
#include <err.h>
#include <stddef.h>

#include "impls/preload/tests/script.h"

int main(int argc, char **argv)
{
    if (argc < 3)
        return 2;
    for (int round = 0; round < 2; round++) {
        void *plugin = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
        __typeof__(script_run) *run = plugin ? dlsym(plugin, "script_run") : NULL;
        if (!run)
            errx(2, "%s", dlerror());
        run(argv + 2);
        dlclose(plugin);
    }
    return 0;
}
