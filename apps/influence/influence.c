/* Follows games of Go, and after each move weighs the two sides' influence. */
#include <stdio.h>
#include <string.h>

#include "../input/rows.h"
#include "board.h"

static void play(struct rows *rows, struct board *board)
{
    bool black = rows_is(rows, 0, "black");
    if (!black && !rows_is(rows, 0, "white"))
        rows_fail(rows, "expected 'game', 'black ROW COLUMN' or 'white ROW COLUMN'");
    rows_expect(rows, 3, "COLOUR ROW COLUMN");
    long i = rows_integer(rows, 1, "the row", 0, BOARD_SIDE - 1);
    long j = rows_integer(rows, 2, "the column", 0, BOARD_SIDE - 1);
    if (board->stone[i][j] != EMPTY)
        rows_fail(rows, "that point has a stone already");
    board->stone[i][j] = black ? BLACK : WHITE;
}

static void print_balance(const struct board *board)
{
    int black = 0, white = 0;
    double sum = 0;
    for (int i = 0; i < BOARD_SIDE; i++) {
        for (int j = 0; j < BOARD_SIDE; j++) {
            black += board->influence[i][j] > 0;
            white += board->influence[i][j] < 0;
            sum += board->influence[i][j];
        }
    }
    printf("%d %d %.17g\n", black, white, sum);
}

static void print_map(const struct board *board)
{
    for (int i = 0; i < BOARD_SIDE; i++)
        for (int j = 0; j < BOARD_SIDE; j++)
            printf("%.17g%c", board->influence[i][j], j + 1 < BOARD_SIDE ? ' ' : '\n');
}

int main(int argc, char **argv)
{
    bool as_map = argc == 3 && strcmp(argv[1], "--map") == 0;
    if (argc != 2 + as_map || argv[argc - 1][0] == '-') {
        fprintf(stderr, "usage: influence [--map] GAMES\n");
        return 2;
    }
    struct rows rows;
    rows_open(&rows, argv[argc - 1]);
    rows_next_format(&rows);

    initialise_influence();
    struct board board = {0};
    while (rows_next(&rows)) {
        if (rows_is(&rows, 0, "game")) {
            rows_expect(&rows, 1, "game");
            board = (struct board){0};
            continue;
        }
        play(&rows, &board);
        compute_influence(&board);
        if (!as_map)
            print_balance(&board);
    }
    rows_close(&rows);
    if (as_map)
        print_map(&board);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("influence: cannot write the results");
        return 1;
    }
    return 0;
}
