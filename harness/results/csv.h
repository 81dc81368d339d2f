/* The cells of a CSV file that a spreadsheet may open. */
#ifndef HARNESS_RESULTS_CSV_H
#define HARNESS_RESULTS_CSV_H

#include <stdio.h>

/* NULL is an empty cell. `end` is a comma, or a newline after the last cell. */
void csv_write_text(FILE *file, const char *text, char end);

/* With a comma after it. NaN is an empty cell. */
void csv_write_number(FILE *file, double number, int digits);

/* The same with a newline. */
void csv_write_last_number(FILE *file, double number, int digits);

#endif
