/* usage: driver STEP... */
#include "impls/preload/tests/script.h"

int main(int argc, char **argv)
{
    if (argc < 2)
        return 2;
    script_run(argv + 1);
    return 0;
}
