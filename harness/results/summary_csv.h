/* summary.csv, as docs/formats.md describes it. */
#ifndef HARNESS_RESULTS_SUMMARY_CSV_H
#define HARNESS_RESULTS_SUMMARY_CSV_H

#include "harness/results/summary.h"

#include <stdio.h>

void summary_csv_write_header(FILE *file);
void summary_csv_write_lines(FILE *file, const struct summary *summary);

#endif
