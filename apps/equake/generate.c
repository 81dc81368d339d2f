/*
 * Writes a model to standard output: a cube of rock with a bowl of sediment in its top, over a
 * vertical strike-slip fault. The nodes are those of a grid, moved at random; z is the depth.
 */
#include <stdbool.h>
#include <stdio.h>

#include "../input/arguments.h"
#include "../input/random.h"

#define MAX_CELLS 100
#define SIDE_M 12000.0
#define JITTER 0.15 /* of a cell: too little to turn a tetrahedron inside out */
#define ROCK_P_SPEED 5500.0
#define COURANT 0.25 /* cells that the fastest wave crosses in a step */
#define PEAK_SLIP_M 1.5
#define REPORTS 10

enum material {
    ROCK = 1,
    SEDIMENT,
};

struct grid {
    int cells; /* along each axis */
    /* Mirroring whole layers of cells varies the nodes' neighbours, and faces still match. */
    bool mirrored[3][MAX_CELLS];
};

static int node_number(const struct grid *grid, const int at[3])
{
    return 1 + at[0] + (grid->cells + 1) * (at[1] + (grid->cells + 1) * at[2]);
}

/* The inverse of node_number, less one, for a cube of any side. */
static void locate(int index, int side, int at[3])
{
    at[0] = index % side;
    at[1] = index / side % side;
    at[2] = index / side / side;
}

static double square(double x)
{
    return x * x;
}

static void print_nodes(const struct grid *grid, struct random *random)
{
    int side = grid->cells + 1, at[3];
    for (int index = 0; index < side * side * side; index++) {
        locate(index, side, at);
        printf("node");
        for (int axis = 0; axis < 3; axis++) {
            /* The cube's faces and the fault's plane stay flat. */
            bool held = at[axis] == 0 || at[axis] == grid->cells ||
                        (axis == 0 && at[axis] == grid->cells / 2);
            double shift = held ? 0 : random_between(random, -JITTER, JITTER);
            printf(" %.1f", (at[axis] + shift) * SIDE_M / grid->cells);
        }
        printf("\n");
    }
}

static enum material cell_material(const struct grid *grid, const int cell[3])
{
    double x = (cell[0] + 0.5) / grid->cells, y = (cell[1] + 0.5) / grid->cells;
    double z = (cell[2] + 0.5) / grid->cells;
    bool in_bowl = square((x - 0.45) / 0.4) + square((y - 0.5) / 0.35) + square(z / 0.25) < 1;
    return in_bowl ? SEDIMENT : ROCK;
}

/* Absorbs at the triangle if it lies in a side or the bottom of the cube. The top is free. */
static void print_face(const struct grid *grid, int corner[3][3], enum material material)
{
    for (int axis = 0; axis < 3; axis++) {
        int level = corner[0][axis];
        bool flat = corner[1][axis] == level && corner[2][axis] == level;
        if (flat && (level == grid->cells || (level == 0 && axis != 2)))
            printf("absorb %d %d %d %d\n", node_number(grid, corner[0]),
                   node_number(grid, corner[1]), node_number(grid, corner[2]), material);
    }
}

/* Kuhn's six tetrahedra: one for each order of walking the axes from a corner to its opposite. */
static void print_cell(const struct grid *grid, const int cell[3])
{
    /* The move, from 1 to 3, in which each axis is walked. */
    static const int orders[6][3] = {{1, 2, 3}, {1, 3, 2}, {2, 1, 3},
                                     {2, 3, 1}, {3, 1, 2}, {3, 2, 1}};
    enum material material = cell_material(grid, cell);
    for (int order = 0; order < 6; order++) {
        int corner[4][3];
        printf("element");
        for (int move = 0; move < 4; move++) {
            for (int axis = 0; axis < 3; axis++) {
                bool walked = move >= orders[order][axis];
                corner[move][axis] = cell[axis] + (walked != grid->mirrored[axis][cell[axis]]);
            }
            printf(" %d", node_number(grid, corner[move]));
        }
        printf(" %d\n", material);
        print_face(grid, corner, material);
        print_face(grid, corner + 1, material);
    }
}

/* The slip is along y, and falls to nothing at the rim of a disk in the middle plane of x. */
static void print_slip(const struct grid *grid)
{
    for (int k = 0; k <= grid->cells; k++) {
        for (int j = 0; j <= grid->cells; j++) {
            double y = (double)j / grid->cells, z = (double)k / grid->cells;
            double share = 1 - (square(y - 0.5) + square(z - 0.55)) / square(0.25);
            if (share > 0)
                printf("slip %d 0 %.4f 0\n", node_number(grid, (int[]){grid->cells / 2, j, k}),
                       PEAK_SLIP_M * share);
        }
    }
}

int main(int argc, char **argv)
{
    if (argc != 5) {
        fprintf(stderr, "usage: generate CELLS_A_SIDE STEPS RISING_STEPS SEED\n");
        return 2;
    }
    struct grid grid = {.cells = (int)argument_integer(argv[1], "CELLS_A_SIDE", 2, MAX_CELLS)};
    long steps = argument_integer(argv[2], "STEPS", REPORTS, 1000000);
    long rising_steps = argument_integer(argv[3], "RISING_STEPS", 2, 1000000);
    struct random random = {(uint64_t)argument_integer(argv[4], "SEED", 0, INT32_MAX)};
    for (int axis = 0; axis < 3; axis++)
        for (int layer = 0; layer < grid.cells; layer++)
            grid.mirrored[axis][layer] = random_below(&random, 2) == 1;

    long step_us = (long)(1e6 * COURANT * SIDE_M / grid.cells / ROCK_P_SPEED);
    double step_s = (double)step_us / 1e6;
    printf("format 1\n");
    printf("time %.6f %ld %ld\n", step_s, steps, steps / REPORTS);
    printf("fault 1 0 0 %.6f\n", (double)rising_steps * step_s);
    printf("damping 0.05\n");
    printf("material 2700 %.0f 3200 # rock\n", ROCK_P_SPEED);
    printf("material 1900 1200 400 # sediment\n");
    print_nodes(&grid, &random);
    for (int index = 0; index < grid.cells * grid.cells * grid.cells; index++) {
        int cell[3];
        locate(index, grid.cells, cell);
        print_cell(&grid, cell);
    }
    print_slip(&grid);
    for (int quarter = 1; quarter <= 3; quarter++)
        printf("receiver %d\n",
               node_number(&grid, (int[]){grid.cells * quarter / 4, grid.cells / 3, 0}));
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("generate: cannot write the model");
        return 1;
    }
    return 0;
}
