/* The summary for a terminal: time speedups, their means, and what went wrong or was missing. */
#ifndef HARNESS_RESULTS_SUMMARY_TABLE_H
#define HARNESS_RESULTS_SUMMARY_TABLE_H

#include "harness/results/summary.h"

#include <stdio.h>

void summary_table_print(FILE *file, const struct summary *summary);

#endif
