/* A sparse matrix of 3 x 3 blocks, by rows: one block for each pair of nodes in an element. */
#ifndef APPS_EQUAKE_MATRIX_H
#define APPS_EQUAKE_MATRIX_H

#include "model.h"

struct matrix {
    int rows;
    int *row_start; /* row i holds the blocks from row_start[i] up to row_start[i + 1] */
    int *column;    /* ascending within a row */
    double (*block)[3][3];
};

/* A matrix of zeros with the mesh's pattern. */
struct matrix make_matrix(const struct model *model);
void free_matrix(struct matrix *matrix);

/* The two nodes must share an element. */
void matrix_add(struct matrix *matrix, int row, int column, double block[3][3]);

void matrix_multiply(const struct matrix *matrix, double (*vector)[3], double (*product)[3]);

#endif
