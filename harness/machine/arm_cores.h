/* An ARM kernel gives numbers for a core, not a name. */
#ifndef HARNESS_MACHINE_ARM_CORES_H
#define HARNESS_MACHINE_ARM_CORES_H

/* From /proc/cpuinfo's "CPU implementer" and "CPU part"; NULL for a core that is not listed. */
const char *arm_core_name(unsigned long implementer, unsigned long part);

#endif
