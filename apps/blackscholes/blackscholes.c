/* Prices a book of European options by the formula of Black, Scholes and Merton. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../input/checksum.h"
#include "book.h"

#define RUNS 100 /* PARSEC's benchmark prices its book this many times */
#define ONE_OVER_SQRT_2PI 0.39894228040143267794

/* The cumulative normal distribution, within 7.5e-8 (Abramowitz and Stegun 26.2.17). */
double CNDF(double x)
{
    double density = ONE_OVER_SQRT_2PI * exp(-0.5 * x * x);
    double t = 1.0 / (1.0 + 0.2316419 * fabs(x));
    double series =
        t * (0.319381530 +
             t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))));
    double tail = density * series;
    return x < 0 ? tail : 1.0 - tail;
}

static double price_option(const struct option *option)
{
    double spread = option->volatility * sqrt(option->years);
    double drift =
        option->rate - option->dividend_rate + 0.5 * option->volatility * option->volatility;
    double d1 = (log(option->spot / option->strike) + drift * option->years) / spread;
    double n1 = CNDF(d1);
    double n2 = CNDF(d1 - spread);

    double strike_today = option->strike * exp(-option->rate * option->years);
    double share_today = option->spot;
    if (option->dividend_rate != 0)
        share_today *= exp(-option->dividend_rate * option->years);

    if (option->is_put)
        return strike_today * (1.0 - n2) - share_today * (1.0 - n1);
    return share_today * n1 - strike_today * n2;
}

static void price_book(const struct book *book, double *prices)
{
#ifdef _OPENMP
#pragma omp parallel for
#endif
    for (long i = 0; i < book->count; i++)
        prices[i] = price_option(&book->options[i]);
}

static bool all_finite(const char *path, const struct book *book, const double *prices)
{
    for (long i = 0; i < book->count; i++) {
        if (!isfinite(prices[i])) {
            fprintf(stderr, "%s:%d: the option's price is out of range\n", path,
                    book->options[i].line);
            return false;
        }
    }
    return true;
}

static void print_results(const struct book *book, const double *prices, bool each_price)
{
    double total = 0, largest_error = 0;
    uint64_t checksum = CHECKSUM_START;
    for (long i = 0; i < book->count; i++) {
        if (each_price)
            printf("price %.17g\n", prices[i]);
        total += prices[i];
        double error = fabs(prices[i] - book->options[i].reference_price);
        if (error > largest_error)
            largest_error = error;
        checksum = checksum_add(checksum, prices[i]);
    }
    printf("options %ld\n", book->count);
    printf("total %.17g\n", total);
    printf("largest_error %.17g\n", largest_error);
    printf("checksum %016" PRIx64 "\n", checksum);
}

int main(int argc, char **argv)
{
    bool each_price = argc == 3 && strcmp(argv[1], "--prices") == 0;
    if (argc != 2 + each_price || argv[argc - 1][0] == '-') {
        fprintf(stderr, "usage: blackscholes [--prices] BOOK\n");
        return 2;
    }
    const char *path = argv[argc - 1];
    struct book book = read_book(path);
    double *prices = calloc((size_t)book.count, sizeof *prices);
    if (!prices) {
        fprintf(stderr, "%s: not enough memory for %ld prices\n", path, book.count);
        free(book.options);
        return 1;
    }

    for (int run = 0; run < RUNS; run++)
        price_book(&book, prices);

    bool priced = all_finite(path, &book, prices);
    if (priced)
        print_results(&book, prices, each_price);
    free(prices);
    free(book.options);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("blackscholes: cannot write the results");
        return 1;
    }
    return priced ? 0 : 1;
}
