/* A book of European options, and the reader of its file. */
#ifndef APPS_BLACKSCHOLES_BOOK_H
#define APPS_BLACKSCHOLES_BOOK_H

#include <stdbool.h>

#define BOOK_MAX_OPTIONS 10000000L /* the size of PARSEC's largest book */

struct option {
    double spot;
    double strike;
    double rate;          /* riskless, a year, compounded continuously */
    double dividend_rate; /* likewise */
    double volatility;
    double years;
    double reference_price;
    bool is_put;
    int line; /* in the file */
};

struct book {
    long count;
    struct option *options; /* the caller frees it */
};

/* Exits with a message if the file is not a book. */
struct book read_book(const char *path);

#endif
