/* Writes a book of options to standard output, with reference prices from erfc. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../input/arguments.h"
#include "../input/random.h"
#include "book.h"

/* PARSEC's books cycle through 1,000 options, of which 411 differ. */
#define CYCLE_LENGTH 1000
#define CYCLE_DISTINCT 411

#define LENGTH(array) ((long)(sizeof(array) / sizeof(array)[0]))

static const double spots[] = {45, 50, 55, 60, 65};
static const double strikes[] = {45, 50, 55, 60, 65};
static const double rates[] = {0.02, 0.035, 0.05, 0.08};
static const double volatilities[] = {0.15, 0.25, 0.4};
static const double terms_years[] = {0.25, 0.5, 1};

#define LISTED_OPTIONS                                                                             \
    (LENGTH(spots) * LENGTH(strikes) * LENGTH(rates) * LENGTH(volatilities) *                      \
     LENGTH(terms_years) * 2)

/* Takes the next digit of a number of mixed radix, as a choice among the values. */
static double choose(long *number, const double *values, long count)
{
    double value = values[*number % count];
    *number /= count;
    return value;
}

/* Each number below LISTED_OPTIONS names another combination of the lists above. */
static struct option listed_option(long number)
{
    struct option option = {0};
    option.spot = choose(&number, spots, LENGTH(spots));
    option.strike = choose(&number, strikes, LENGTH(strikes));
    option.rate = choose(&number, rates, LENGTH(rates));
    option.volatility = choose(&number, volatilities, LENGTH(volatilities));
    option.years = choose(&number, terms_years, LENGTH(terms_years));
    option.is_put = number == 1;
    return option;
}

/* Rounded to the four decimals that are printed, so that the reference price fits the row. */
static double quote(struct random *random, double low, double high)
{
    return round(random_between(random, low, high) * 1e4) / 1e4;
}

static struct option random_option(struct random *random)
{
    struct option option = {0};
    option.spot = quote(random, 45, 65);
    option.strike = quote(random, 45, 65);
    option.rate = quote(random, 0.02, 0.08);
    option.volatility = quote(random, 0.15, 0.4);
    option.years = quote(random, 0.25, 1);
    option.is_put = random_below(random, 2) == 1;
    return option;
}

static void print_option(struct option option)
{
    double sign = option.is_put ? -1 : 1;
    double spread = option.volatility * sqrt(option.years);
    double strike_today = option.strike * exp(-option.rate * option.years);
    double d1 = log(option.spot / strike_today) / spread + spread / 2;
    double price = sign / 2 *
                   (option.spot * erfc(-sign * d1 / M_SQRT2) -
                    strike_today * erfc(-sign * (d1 - spread) / M_SQRT2));
    printf("%.4f %.4f %.4f 0.00 %.4f %.4f %c 0.00 %.10f\n", option.spot, option.strike, option.rate,
           option.volatility, option.years, option.is_put ? 'P' : 'C', price);
}

static void shuffle(struct random *random, int *items, long count)
{
    for (long i = count - 1; i > 0; i--) {
        long other = random_below(random, i + 1);
        int item = items[i];
        items[i] = items[other];
        items[other] = item;
    }
}

static void print_listed_book(struct random *random, long count, bool shuffled)
{
    int listed[LISTED_OPTIONS], cycle[CYCLE_LENGTH];
    for (int i = 0; i < LISTED_OPTIONS; i++)
        listed[i] = i;
    shuffle(random, listed, LISTED_OPTIONS);
    for (int i = 0; i < CYCLE_LENGTH; i++)
        cycle[i] = listed[i < CYCLE_DISTINCT ? i : random_below(random, CYCLE_DISTINCT)];
    shuffle(random, cycle, CYCLE_LENGTH);

    int *book = calloc((size_t)count, sizeof *book);
    if (!book) {
        fprintf(stderr, "not enough memory for %ld options\n", count);
        exit(1);
    }
    for (long i = 0; i < count; i++)
        book[i] = cycle[i % CYCLE_LENGTH];
    if (shuffled)
        shuffle(random, book, count);
    for (long i = 0; i < count; i++)
        print_option(listed_option(book[i]));
    free(book);
}

int main(int argc, char **argv)
{
    const char *kind = argc == 4 ? argv[1] : "";
    bool shuffled = strcmp(kind, "shuffled") == 0;
    bool distinct = strcmp(kind, "distinct") == 0;
    if (!shuffled && !distinct && strcmp(kind, "cycling") != 0) {
        fprintf(stderr, "usage: generate cycling|shuffled|distinct OPTIONS SEED\n");
        return 2;
    }
    long count = argument_integer(argv[2], "OPTIONS", 1, BOOK_MAX_OPTIONS);
    struct random random = {(uint64_t)argument_integer(argv[3], "SEED", 0, INT32_MAX)};

    printf("%ld\n", count);
    if (distinct) {
        for (long i = 0; i < count; i++)
            print_option(random_option(&random));
    } else {
        print_listed_book(&random, count, shuffled);
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("generate: cannot write the book");
        return 1;
    }
    return 0;
}
