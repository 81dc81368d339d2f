/*
 * Reads an app's input file, a row of fields at a time.
 *
 * Files may have a UTF-8 byte order mark, any line ending, blank rows and # comments. A row's
 * fields are split at semicolons if it has any, else at spaces and tabs, else at commas; they may
 * stand in double quotes. Where a comma does not split fields it is read as a decimal point, but
 * a number such as 1,250, which has two readings, is refused; so is 1.250 among decimal commas.
 * A spreadsheet's error, such as #N/A, is refused too, and not taken for a comment.
 *
 * Every fault prints "file:line: cause" and ends the program with status 1.
 */
#ifndef APPS_INPUT_ROWS_H
#define APPS_INPUT_ROWS_H

#include <stdbool.h>
#include <stdio.h>

#define ROWS_MAX_FIELDS 1024
#define ROWS_MAX_LINE_BYTES 16384
#define ROWS_MAX_FILE_BYTES (1L << 30)

struct rows {
    const char *path;
    long line;                    /* of the current row, from 1 */
    int count;                    /* fields in the current row; none of them is empty */
    char *field[ROWS_MAX_FIELDS]; /* valid until the next row is read */

    /* The reader's own. */
    FILE *file;
    long bytes_read;
    long decimal_comma_line, grouping_point_line;
    bool after_cr;
    char text[ROWS_MAX_LINE_BYTES + 1];
};

void rows_open(struct rows *rows, const char *path);
void rows_close(struct rows *rows);

/* Moves to the next row that has a field. False at the end of the file. */
bool rows_next(struct rows *rows);

/* Insists on `count` fields. `form` names them for the message: "node X Y Z". */
void rows_expect(const struct rows *rows, int count, const char *form);

/* Whether the field exists and is this keyword, in any case. Fields count from 0. */
bool rows_is(const struct rows *rows, int index, const char *keyword);

/* Moves to a row that must begin with this keyword, and have `count` fields. */
void rows_next_heading(struct rows *rows, const char *keyword, int count, const char *form);

/* Moves to a row that must be "format 1". */
void rows_next_format(struct rows *rows);

/* A field as a finite number. `name` says what it is, for the message. */
double rows_number(const struct rows *rows, int index, const char *name);
double rows_positive(const struct rows *rows, int index, const char *name);
long rows_integer(const struct rows *rows, int index, const char *name, long min, long max);

/* Reports a fault in the current row, and exits. */
_Noreturn void rows_fail(const struct rows *rows, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
