#include "board.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

#define REACH 8     /* points further from a stone pass nothing on */
#define FADING 18.0 /* influence fades as exp(-distance^2 / FADING) */

/* The points within reach, nearest first, so that each has all its inflow when its turn comes. */
static struct {
    int down, across;
} offsets[(2 * REACH + 1) * (2 * REACH + 1)];
static int offset_count;

void initialise_influence(void)
{
    for (int squared = 1; squared <= REACH * REACH; squared++) {
        for (int down = -REACH; down <= REACH; down++) {
            for (int across = -REACH; across <= REACH; across++) {
                if (down * down + across * across == squared) {
                    offsets[offset_count].down = down;
                    offsets[offset_count++].across = across;
                }
            }
        }
    }
}

static bool is_empty(const struct board *board, int i, int j)
{
    return i >= 0 && i < BOARD_SIDE && j >= 0 && j < BOARD_SIDE && board->stone[i][j] == EMPTY;
}

/*
 * Passes flow from (i, j) to one neighbour, if that leads away from the stone at (m, n). Its share
 * is half the squared cosine of the turn, which adds up to one over the outward neighbours.
 */
#define PASS_ON(di, dj)                                                                            \
    do {                                                                                           \
        if (is_empty(board, i + (di), j + (dj)) && (di) * (i - m) + (dj) * (j - n) > 0) {          \
            int outward = (di) * (i - m) + (dj) * (j - n);                                         \
            int stride = (di) * (di) + (dj) * (dj);                                                \
            int distance = (i - m) * (i - m) + (j - n) * (j - n);                                  \
            double share = 0.5 * outward * outward / (stride * distance);                          \
            double kept = share * exp(-(2 * outward + stride) / FADING);                           \
            flow[i + (di)][j + (dj)] += kept * here;                                               \
        }                                                                                          \
    } while (0)

static void accumulate_influence(struct board *board, int m, int n)
{
    double flow[BOARD_SIDE][BOARD_SIDE] = {{0}};
    for (int di = -1; di <= 1; di++)
        for (int dj = -1; dj <= 1; dj++)
            if (is_empty(board, m + di, n + dj))
                flow[m + di][n + dj] = exp(-(di * di + dj * dj) / FADING);

    for (int k = 0; k < offset_count; k++) {
        int i = m + offsets[k].down, j = n + offsets[k].across;
        if (!is_empty(board, i, j) || flow[i][j] == 0)
            continue;
        double here = flow[i][j];
        board->influence[i][j] += board->stone[m][n] * here;
        PASS_ON(-1, 0);
        PASS_ON(1, 0);
        PASS_ON(0, -1);
        PASS_ON(0, 1);
        PASS_ON(-1, -1);
        PASS_ON(-1, 1);
        PASS_ON(1, -1);
        PASS_ON(1, 1);
    }
}

void compute_influence(struct board *board)
{
    memset(board->influence, 0, sizeof board->influence);
    for (int m = 0; m < BOARD_SIDE; m++)
        for (int n = 0; n < BOARD_SIDE; n++)
            if (board->stone[m][n] != EMPTY)
                accumulate_influence(board, m, n);
}
