/* memobench calibrate: hands over to the program that microbench/calibrate builds. */
#include "harness/cli/command.h"
#include "harness/cli/hand_over.h"
#include "harness/results/calibration.h"

static int calibrate(int argc, char **argv)
{
    (void)argc;
    return hand_over(argv, CALIBRATION_PROGRAM, CALIBRATION_REMEDY);
}

const struct command calibrate_command = {
    .name = "calibrate",
    .summary = "measure what a call, a hit and a miss cost, and the break-even hit rates",
    .help = "usage: memobench calibrate [--out FILE] [--smoke] [--only-functions]\n"
            "\n"
            "Times each libm function, and the hits and misses of each mechanism and strategy at\n"
            "table sizes from L1 to DRAM. Prints the hit rate from which a table pays, predicted\n"
            "and measured. It takes under a minute on a desktop.\n"
            "\n"
            "  --out FILE        store every figure and curve as JSON (docs/calibrate.md)\n"
            "  --smoke           a few short rows, to see that all works\n"
            "  --only-functions  the cost of the functions alone, in a few seconds\n"
            "\n"
            "example: memobench calibrate --out calibration.json\n",
    .run = calibrate,
};
