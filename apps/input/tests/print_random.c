/* Prints the first random words of one seed. */
#include <inttypes.h>
#include <stdio.h>

#include "../random.h"

int main(void)
{
    struct random random = {1234567};
    for (int i = 0; i < 3; i++)
        printf("%" PRIu64 "\n", random_bits(&random));
    return 0;
}
