/* memobench wrap: hands over to the program that impls/wrap builds on libclang. */
#include "harness/cli/command.h"
#include "harness/cli/hand_over.h"

static int wrap(int argc, char **argv)
{
    (void)argc;
    return hand_over(argv, "lib/memobench/wrap", "install libclang-19-dev and run make");
}

const struct command wrap_command = {
    .name = "wrap",
    .summary = "write C or C++ sources again, with their pure functions memoized",
    .help =
        "usage: memobench wrap FILE... [--out DIR] [OPTION...] [-- COMPILER-FLAG...]\n"
        "\n"
        "Lists the functions that can be memoized, and why the others cannot. With --out, it\n"
        "writes the sources there with wrappers that need only memo.h. The originals stay.\n"
        "By default it wraps the libm calls and the functions that are dear enough to pay.\n"
        "\n"
        "  --out DIR                where the files and the headers beside them go\n"
        "  -p DIR                   the folder of compile_commands.json; with no FILE, all of it\n"
        "  --root DIR               the folder that DIR mirrors; the files' own by default\n"
        "  --all                    wrap all that can be, however cheap\n"
        "  --libm                   wrap the calls to libm\n"
        "  --function NAME,...      wrap these\n"
        "  --site FILE:LINE[:COL]   wrap the calls there\n"
        "  --exclude NAME,...       leave these alone\n"
        "  --approximate NAME=BITS  ignore that many low bits of its floating-point arguments\n"
        "  --if-present             a NAME that the files lack is no error\n"
        "  --def FILE               wrap what a funs-static.def lists, as it says\n"
        "  --write-def FILE         write such a file for what is wrapped\n"
        "  --controls               define _Memoize__NAME and the other run-time variables\n"
        "  --keep-lines             add #line, so that __LINE__ and messages stay the same\n"
        "\n"
        "example: memobench wrap solver.c model.c --out wrapped -- -Iinclude\n"
        "         gcc -O2 -Iwrapped/include -Ibuild/include wrapped/*.c -lm\n",
    .run = wrap,
};
