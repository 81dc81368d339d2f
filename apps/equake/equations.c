#include "equations.h"

#include <math.h>
#include <stdlib.h>

#include "element.h"

static void add_element(struct equations *equations, const struct model *model,
                        const struct cell *cell)
{
    struct element element = make_element(model, cell);
    double mass = element.density * element.volume / 4;
    double damping = model->damping_per_s * mass;
    for (int a = 0; a < 4; a++) {
        int node = cell->node[a];
        equations->mass[node] += mass;
        for (int i = 0; i < 3; i++) {
            equations->damping[node][i] += damping;
            equations->slip_mass[node][i] += mass * element.offset[a][i];
            equations->slip_damping[node][i] += damping * element.offset[a][i];
        }
        for (int b = 0; b < 4; b++) {
            double block[3][3];
            element_stiffness(&element, a, b, block);
            matrix_add(&equations->stiffness, node, cell->node[b], block);
            for (int i = 0; i < 3; i++)
                for (int j = 0; j < 3; j++)
                    equations->slip_stiffness[node][i] += block[i][j] * element.offset[b][j];
        }
    }
}

static void add_face(struct equations *equations, const struct model *model,
                     const struct cell *face)
{
    double damping[3], offset[3];
    face_damping(model, face, damping);
    for (int a = 0; a < 3; a++) {
        fault_offset(model, face, 3, a, offset);
        for (int i = 0; i < 3; i++) {
            equations->damping[face->node[a]][i] += damping[i];
            equations->slip_damping[face->node[a]][i] += damping[i] * offset[i];
        }
    }
}

/* Central differences are stable below 2 / the highest frequency, which Gershgorin bounds. */
static void check_stability(const struct equations *equations, const struct model *model)
{
    const struct matrix *stiffness = &equations->stiffness;
    double largest = 0;
    int worst = 0;
    for (int node = 0; node < model->node_count; node++) {
        if (equations->mass[node] == 0)
            model_fail(model, model->nodes[node].line, "node %d is in no element", node + 1);
        for (int i = 0; i < 3; i++) {
            double sum = 0;
            for (int k = stiffness->row_start[node]; k < stiffness->row_start[node + 1]; k++)
                for (int j = 0; j < 3; j++)
                    sum += fabs(stiffness->block[k][i][j]);
            if (sum / equations->mass[node] > largest) {
                largest = sum / equations->mass[node];
                worst = node;
            }
        }
    }
    double limit_s = 2 / sqrt(largest);
    if (model->step_s > limit_s)
        model_fail(model, model->nodes[worst].line,
                   "a time step of %g s may be unstable at node %d; keep it below %g s",
                   model->step_s, worst + 1, limit_s);
}

struct equations assemble_equations(const struct model *model)
{
    size_t nodes = (size_t)model->node_count;
    struct equations equations = {
        .mass = model_array(model, nodes, sizeof(double)),
        .damping = model_array(model, nodes, sizeof(double[3])),
        .stiffness = make_matrix(model),
        .slip_mass = model_array(model, nodes, sizeof(double[3])),
        .slip_damping = model_array(model, nodes, sizeof(double[3])),
        .slip_stiffness = model_array(model, nodes, sizeof(double[3])),
    };
    for (int e = 0; e < model->element_count; e++)
        add_element(&equations, model, &model->elements[e]);
    for (int f = 0; f < model->face_count; f++)
        add_face(&equations, model, &model->faces[f]);
    check_stability(&equations, model);
    return equations;
}

void free_equations(struct equations *equations)
{
    free(equations->mass);
    free(equations->damping);
    free_matrix(&equations->stiffness);
    free(equations->slip_mass);
    free(equations->slip_damping);
    free(equations->slip_stiffness);
}
