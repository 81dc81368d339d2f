/* Writes games in which a move either answers the last one nearby, or starts a fight elsewhere. */
#include <stdbool.h>

#include "../input/arguments.h"
#include "../input/random.h"
#include "board.h"

static void put_game(struct random *random, long moves)
{
    bool taken[BOARD_SIDE][BOARD_SIDE] = {{false}};
    long last_i = 3, last_j = 3;
    puts("game");
    for (long move = 0; move < moves;) {
        bool answers = random_below(random, 3) > 0;
        long i = answers ? last_i - 2 + random_below(random, 5) : random_below(random, BOARD_SIDE);
        long j = answers ? last_j - 2 + random_below(random, 5) : random_below(random, BOARD_SIDE);
        if (i < 0 || i >= BOARD_SIDE || j < 0 || j >= BOARD_SIDE || taken[i][j])
            continue;
        printf("%s %ld %ld\n", move++ % 2 ? "white" : "black", i, j);
        taken[i][j] = true;
        last_i = i;
        last_j = j;
    }
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        fprintf(stderr, "usage: generate GAMES MOVES SEED\n");
        return 2;
    }
    long games = argument_integer(argv[1], "GAMES", 1, 100000);
    long moves = argument_integer(argv[2], "MOVES", 1, (long)BOARD_SIDE * BOARD_SIDE);
    struct random random = {(uint64_t)argument_integer(argv[3], "SEED", 0, INT32_MAX)};
    puts("format 1");
    while (games-- > 0)
        put_game(&random, moves);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("generate: cannot write the games");
        return 1;
    }
    return 0;
}
