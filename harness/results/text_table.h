/* Aligned columns for a terminal. No byte of a cell or a line can steer the terminal. */
#ifndef HARNESS_RESULTS_TEXT_TABLE_H
#define HARNESS_RESULTS_TEXT_TABLE_H

#include <stdio.h>

struct text_table {
    const char *alignment; /* 'l' or 'r' for each column */
    char **cells;          /* row by row; the first row is the heading */
    size_t cell_count;
};

/* Takes over a cell from malloc. */
void text_table_add_owned(struct text_table *table, char *cell);
void text_table_add(struct text_table *table, const char *text);
void text_table_add_row(struct text_table *table, const char *const *cells);

/* A table that is only its heading is not printed. */
void text_table_print_and_free(FILE *file, struct text_table *table);

/* Prints the text and a newline, and frees the text. */
void text_print_line(FILE *file, char *text);

#endif
