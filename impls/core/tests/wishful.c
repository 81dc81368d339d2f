/* Prints how often a function really ran, under each wish. */
#include "memo.h"

#include <stdio.h>

static int calls, replaces, frozen;
static double factor = 1;

static double halve(double x)
{
    calls++;
    return x / 2;
}

static double scale(double x)
{
    return factor * x;
}

static const struct memo_wishes one_entry = {1, "hash=fold", NULL, NULL, &replaces, &frozen, 0};
static const struct memo_wishes own_file = {0, NULL, "own", "own", NULL, NULL, 42};
MEMO_TABLE_WITH(small, "halve", &one_entry)
MEMO_TABLE_WITH(filed, "halve", &own_file)
MEMO_WRAP(double, scale_memo, scale, double)

MEMO_TABLE(located, "locate")

static int *locate(int i)
{
    MEMO_RETURN(int *, located, &calls + i, i);
}

static double halve_small(double x)
{
    MEMO_RETURN(double, small, halve(x), x);
}

static double halve_filed(double x)
{
    MEMO_RETURN(double, filed, halve(x), x);
}

static void report(const char *label, double (*wrapper)(double), const char *arguments)
{
    for (calls = 0; *arguments; arguments++)
        wrapper(*arguments);
    printf("%s %d\n", label, calls);
}

int main(void)
{
    report("kept", halve_small, "abab");
    replaces = 1;
    report("replaced", halve_small, "bbaa");
    frozen = 1;
    report("frozen", halve_small, "bba");
    frozen = 0;
    report("filed", halve_filed, "abcdeabcde");
    double before = scale_memo(3);
    factor = 2;
    MEMO_CLEAR(scale_memo);
    return scale_memo(3) != 2 * before || locate(0) != &calls;
}
