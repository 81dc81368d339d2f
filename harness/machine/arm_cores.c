#include "harness/machine/arm_cores.h"

#include <stddef.h>

enum {
    ARM = 0x41,
    FUJITSU = 0x46,
    AMPERE = 0xc0,
};

/* The fields of the MIDR register, as in Linux's asm/cputype.h. */
static const struct {
    unsigned implementer, part;
    const char *name;
} cores[] = {
    {ARM, 0xb76, "ARM1176"},           {ARM, 0xc07, "Arm Cortex-A7"},
    {ARM, 0xc08, "Arm Cortex-A8"},     {ARM, 0xc09, "Arm Cortex-A9"},
    {ARM, 0xc0e, "Arm Cortex-A17"},    {ARM, 0xc0f, "Arm Cortex-A15"},
    {ARM, 0xd03, "Arm Cortex-A53"},    {ARM, 0xd04, "Arm Cortex-A35"},
    {ARM, 0xd05, "Arm Cortex-A55"},    {ARM, 0xd07, "Arm Cortex-A57"},
    {ARM, 0xd08, "Arm Cortex-A72"},    {ARM, 0xd09, "Arm Cortex-A73"},
    {ARM, 0xd0a, "Arm Cortex-A75"},    {ARM, 0xd0b, "Arm Cortex-A76"},
    {ARM, 0xd0c, "Arm Neoverse N1"},   {ARM, 0xd0d, "Arm Cortex-A77"},
    {ARM, 0xd40, "Arm Neoverse V1"},   {ARM, 0xd41, "Arm Cortex-A78"},
    {ARM, 0xd42, "Arm Cortex-A78AE"},  {ARM, 0xd44, "Arm Cortex-X1"},
    {ARM, 0xd46, "Arm Cortex-A510"},   {ARM, 0xd47, "Arm Cortex-A710"},
    {ARM, 0xd49, "Arm Neoverse N2"},   {ARM, 0xd4f, "Arm Neoverse V2"},
    {ARM, 0xd80, "Arm Cortex-A520"},   {ARM, 0xd81, "Arm Cortex-A720"},
    {FUJITSU, 0x001, "Fujitsu A64FX"}, {AMPERE, 0xac3, "AmpereOne"},
};

const char *arm_core_name(unsigned long implementer, unsigned long part)
{
    for (size_t i = 0; i < sizeof cores / sizeof *cores; i++)
        if (cores[i].implementer == implementer && cores[i].part == part)
            return cores[i].name;
    return NULL;
}
