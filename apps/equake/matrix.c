#include "matrix.h"

#include <stdlib.h>

static int compare_ints(const void *left, const void *right)
{
    return *(const int *)left - *(const int *)right;
}

/* Lists the corners of each node's elements, with repeats. Node i's list ends at end[i]. */
static int *list_neighbours(const struct model *model, int *end)
{
    for (int e = 0; e < model->element_count; e++)
        for (int a = 0; a < 4; a++)
            end[model->elements[e].node[a] + 1] += 4;
    for (int i = 0; i < model->node_count; i++)
        end[i + 1] += end[i];

    int *neighbours = model_array(model, 16 * (size_t)model->element_count, sizeof(int));
    for (int e = 0; e < model->element_count; e++)
        for (int a = 0; a < 4; a++)
            for (int b = 0; b < 4; b++)
                neighbours[end[model->elements[e].node[a]]++] = model->elements[e].node[b];
    return neighbours;
}

struct matrix make_matrix(const struct model *model)
{
    struct matrix matrix = {.rows = model->node_count};
    int *end = model_array(model, (size_t)matrix.rows + 1, sizeof(int));
    matrix.row_start = model_array(model, (size_t)matrix.rows + 1, sizeof(int));
    matrix.column = list_neighbours(model, end);

    int blocks = 0;
    for (int row = 0; row < matrix.rows; row++) {
        int start = row ? end[row - 1] : 0;
        qsort(matrix.column + start, (size_t)(end[row] - start), sizeof(int), compare_ints);
        for (int k = start; k < end[row]; k++)
            if (k == start || matrix.column[k] != matrix.column[blocks - 1])
                matrix.column[blocks++] = matrix.column[k];
        matrix.row_start[row + 1] = blocks;
    }
    free(end);
    matrix.block = model_array(model, (size_t)blocks, sizeof *matrix.block);
    return matrix;
}

void free_matrix(struct matrix *matrix)
{
    free(matrix->row_start);
    free(matrix->column);
    free(matrix->block);
}

void matrix_add(struct matrix *matrix, int row, int column, double block[3][3])
{
    int start = matrix->row_start[row], count = matrix->row_start[row + 1] - start;
    const int *found =
        bsearch(&column, matrix->column + start, (size_t)count, sizeof(int), compare_ints);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            matrix->block[found - matrix->column][i][j] += block[i][j];
}

/* Both triangles are stored, so one thread sums a whole row, and always in the same order. */
void matrix_multiply(const struct matrix *matrix, double (*vector)[3], double (*product)[3])
{
#ifdef _OPENMP
#pragma omp parallel for
#endif
    for (int row = 0; row < matrix->rows; row++) {
        double x = 0, y = 0, z = 0;
        for (int k = matrix->row_start[row]; k < matrix->row_start[row + 1]; k++) {
            double(*a)[3] = matrix->block[k];
            const double *v = vector[matrix->column[k]];
            x += a[0][0] * v[0] + a[0][1] * v[1] + a[0][2] * v[2];
            y += a[1][0] * v[0] + a[1][1] * v[1] + a[1][2] * v[2];
            z += a[2][0] * v[0] + a[2][1] * v[1] + a[2][2] * v[2];
        }
        product[row][0] = x;
        product[row][1] = y;
        product[row][2] = z;
    }
}
