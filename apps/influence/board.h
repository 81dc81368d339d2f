/* The influence of stones on the empty points of a Go board. */
#ifndef APPS_INFLUENCE_BOARD_H
#define APPS_INFLUENCE_BOARD_H

#define BOARD_SIDE 19

enum stone {
    WHITE = -1,
    EMPTY,
    BLACK
};

struct board {
    signed char stone[BOARD_SIDE][BOARD_SIDE];
    double influence[BOARD_SIDE][BOARD_SIDE]; /* black's less white's */
};

/* Call once, before the first board. */
void initialise_influence(void);

void compute_influence(struct board *board);

#endif
