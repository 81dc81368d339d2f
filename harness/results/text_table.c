#include "harness/results/text_table.h"

#include "harness/base/alloc.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* Names and messages come from users' files: none of their bytes may steer the terminal. */
static void print_text(FILE *file, const char *text)
{
    for (; *text; text++)
        fputc((unsigned char)*text < ' ' || *text == '\x7f' ? ' ' : *text, file);
}

static size_t character_count(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += (*text & 0xc0) != 0x80;
    return count;
}

void text_table_add_owned(struct text_table *table, char *cell)
{
    table->cells = alloc_one_more(table->cells, table->cell_count, sizeof cell);
    table->cells[table->cell_count++] = cell;
}

void text_table_add(struct text_table *table, const char *text)
{
    text_table_add_owned(table, alloc_printf("%s", text));
}

void text_table_add_row(struct text_table *table, const char *const *cells)
{
    for (size_t i = 0; table->alignment[i]; i++)
        text_table_add(table, cells[i]);
}

void text_table_print_and_free(FILE *file, struct text_table *table)
{
    size_t columns = strlen(table->alignment);
    size_t *widths = alloc_zeroed(columns, sizeof *widths);
    for (size_t i = 0; i < table->cell_count; i++) {
        size_t width = character_count(table->cells[i]);
        if (width > widths[i % columns])
            widths[i % columns] = width;
    }
    for (size_t i = 0; i < table->cell_count && table->cell_count > columns; i++) {
        size_t column = i % columns;
        int padding = (int)(widths[column] - character_count(table->cells[i]));
        bool right = table->alignment[column] == 'r';
        fprintf(file, "%s%*s", i == 0 ? "\n" : "", right ? padding : 0, "");
        print_text(file, table->cells[i]);
        if (column + 1 < columns)
            fprintf(file, "%*s  ", right ? 0 : padding, "");
        else
            fputc('\n', file);
    }
    for (size_t i = 0; i < table->cell_count; i++)
        free(table->cells[i]);
    free(table->cells);
    free(widths);
}

void text_print_line(FILE *file, char *text)
{
    print_text(file, text);
    fputc('\n', file);
    free(text);
}
