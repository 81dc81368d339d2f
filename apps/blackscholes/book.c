#include "book.h"

#include <stdlib.h>

#include "../input/rows.h"

static struct option read_option(const struct rows *rows)
{
    rows_expect(rows, 9,
                "spot, strike, rate, dividend rate, volatility, years, C or P, dividends, "
                "reference price");
    struct option option = {.line = (int)rows->line};
    option.spot = rows_positive(rows, 0, "the spot");
    option.strike = rows_positive(rows, 1, "the strike");
    option.rate = rows_number(rows, 2, "the rate");
    option.dividend_rate = rows_number(rows, 3, "the dividend rate");
    option.volatility = rows_positive(rows, 4, "the volatility");
    option.years = rows_positive(rows, 5, "the term in years");
    option.is_put = rows_is(rows, 6, "P");
    if (!option.is_put && !rows_is(rows, 6, "C"))
        rows_fail(rows, "the kind must be C or P, not '%.40s'", rows->field[6]);
    if (rows_number(rows, 7, "the dividends") != 0)
        rows_fail(rows, "cash dividends have no date to be priced by; give 0 and a dividend rate");
    option.reference_price = rows_number(rows, 8, "the reference price");
    return option;
}

struct book read_book(const char *path)
{
    struct rows rows;
    rows_open(&rows, path);
    if (!rows_next(&rows))
        rows_fail(&rows, "the file is empty; expected the number of options");
    rows_expect(&rows, 1, "the number of options; start a title with #");

    struct book book;
    book.count = rows_integer(&rows, 0, "the number of options", 1, BOOK_MAX_OPTIONS);
    book.options = calloc((size_t)book.count, sizeof *book.options);
    if (!book.options)
        rows_fail(&rows, "not enough memory for %ld options", book.count);

    for (long i = 0; i < book.count; i++) {
        if (!rows_next(&rows))
            rows_fail(&rows, "the file ends after %ld of its %ld options", i, book.count);
        book.options[i] = read_option(&rows);
    }
    if (rows_next(&rows))
        rows_fail(&rows, "more rows than the %ld options that the file announces", book.count);
    rows_close(&rows);
    return book;
}
