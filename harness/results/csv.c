#include "harness/results/csv.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

/* A spreadsheet runs a cell that begins like a formula, quoted or not. The apostrophe that stops
 * it is escaped the same way, so that two names never become one. */
void csv_write_text(FILE *file, const char *text, char end)
{
    if (text && *text) {
        bool quoted = strpbrk(text, ",;\"\t\r\n") != NULL;
        if (quoted)
            fputc('"', file);
        if (strchr("=+-@'\t\r", *text))
            fputc('\'', file);
        for (; *text; text++) {
            if (*text == '"')
                fputc('"', file);
            fputc(*text, file);
        }
        if (quoted)
            fputc('"', file);
    }
    fputc(end, file);
}

static void write_number(FILE *file, double number, int digits, char end)
{
    if (!isnan(number))
        fprintf(file, "%.*g", digits, number);
    fputc(end, file);
}

void csv_write_number(FILE *file, double number, int digits)
{
    write_number(file, number, digits, ',');
}

void csv_write_last_number(FILE *file, double number, int digits)
{
    write_number(file, number, digits, '\n');
}
