/* Prints what the reader sees: numbers after "real", "whole" or "positive", else the fields. */
#include "../rows.h"

int main(int argc, char **argv)
{
    if (argc != 2)
        return 2;
    struct rows rows;
    rows_open(&rows, argv[1]);
    while (rows_next(&rows)) {
        printf("%ld", rows.line);
        if (rows_is(&rows, 0, "whole")) {
            printf("|%ld", rows_integer(&rows, 1, "the value", -5, 5000));
        } else if (rows_is(&rows, 0, "positive")) {
            printf("|%g", rows_positive(&rows, 1, "the value"));
        } else if (rows_is(&rows, 0, "real")) {
            rows_expect(&rows, 3, "real A B");
            printf("|%g", rows_number(&rows, 1, "A"));
            printf("|%g", rows_number(&rows, 2, "B"));
        } else {
            for (int i = 0; i < rows.count; i++)
                printf("|%s", rows.field[i]);
        }
        printf("\n");
    }
    rows_close(&rows);
    return 0;
}
