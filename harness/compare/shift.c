#include "harness/compare/shift.h"

#include <math.h>
#include <stdint.h>

enum {
    MOST_VALUES_FOR_EXACT_RANK = 56, /* both samples together: C(56, 28) < 2^53 */
    MOST_EXACT_DIFFERENCES = MOST_VALUES_FOR_EXACT_RANK * MOST_VALUES_FOR_EXACT_RANK / 4,
    BISECTIONS = 64,
};

/* The orderings with U = u are counted by the coefficient of q^u in the product over i = 1..m of
 * (1 - q^(n+i)) / (1 - q^i). */
static uint64_t exact_rank(size_t m, size_t n, double risk)
{
    double ways[MOST_EXACT_DIFFERENCES + 1] = {1}, orderings = 1;
    for (size_t i = 1; i <= m; i++) {
        for (size_t u = m * n; u >= n + i; u--)
            ways[u] -= ways[u - n - i];
        for (size_t u = i; u <= m * n; u++)
            ways[u] += ways[u - i];
        orderings = orderings * (double)(n + i) / (double)i;
    }
    size_t rank = 0;
    for (double tail = ways[0]; rank < m * n && tail <= risk * orderings;)
        tail += ways[++rank];
    return rank;
}

static double normal_deviate_with_tail(double tail)
{
    double low = 0, high = 40;
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = (low + high) / 2;
        *(erfc(middle * M_SQRT1_2) / 2 > tail ? &low : &high) = middle;
    }
    return high;
}

/* The largest k with P(U < k) <= risk. U's far tails are lighter than the normal's, so the
 * approximation errs towards wider bounds. */
static uint64_t bound_rank(size_t m, size_t n, double risk)
{
    if (m + n <= MOST_VALUES_FOR_EXACT_RANK)
        return exact_rank(m, n, risk);
    double differences = (double)m * (double)n;
    double deviation = sqrt(differences * (double)(m + n + 1) / 12);
    return (uint64_t)fmax(0, differences / 2 - normal_deviate_with_tail(risk) * deviation + 0.5);
}

static uint64_t differences_up_to(struct sorted_values before, struct sorted_values after,
                                  double limit)
{
    uint64_t count = 0;
    for (size_t b = 0, a = 0; b < before.count; b++) {
        while (a < after.count && after.values[a] - before.values[b] <= limit)
            a++;
        count += a;
    }
    return count;
}

/* The smallest has rank 1. */
static double difference_of_rank(struct sorted_values before, struct sorted_values after,
                                 uint64_t rank)
{
    double low = after.values[0] - before.values[before.count - 1];
    double high = after.values[after.count - 1] - before.values[0];
    for (int i = 0; i < BISECTIONS && high - low > 1e-12; i++) {
        double middle = (low + high) / 2;
        *(differences_up_to(before, after, middle) < rank ? &low : &high) = middle;
    }
    return high;
}

struct shift shift_between(struct sorted_values before, struct sorted_values after, double risk)
{
    uint64_t count = (uint64_t)before.count * after.count;
    uint64_t rank = bound_rank(before.count, after.count, risk);
    return (struct shift){
        .estimate = difference_of_rank(before, after, (count + 1) / 2) / 2 +
                    difference_of_rank(before, after, count / 2 + 1) / 2,
        .low = rank ? difference_of_rank(before, after, rank) : -INFINITY,
        .high = rank ? difference_of_rank(before, after, count + 1 - rank) : INFINITY,
    };
}
