#include "element.h"

#include <math.h>

static double dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static void cross(const double a[3], const double b[3], double product[3])
{
    product[0] = a[1] * b[2] - a[2] * b[1];
    product[1] = a[2] * b[0] - a[0] * b[2];
    product[2] = a[0] * b[1] - a[1] * b[0];
}

static void find_edge(const struct model *model, int from, int to, double edge[3])
{
    for (int axis = 0; axis < 3; axis++)
        edge[axis] = model->nodes[to].position[axis] - model->nodes[from].position[axis];
}

void fault_offset(const struct model *model, const struct cell *cell, int corners, int corner,
                  double offset[3])
{
    double ahead = 0;
    for (int other = 0; other < corners; other++) {
        double edge[3];
        find_edge(model, cell->node[corner], cell->node[other], edge);
        ahead += dot(edge, model->fault_normal);
    }
    for (int axis = 0; axis < 3; axis++)
        offset[axis] = (ahead > 0 ? 0.5 : -0.5) * model->nodes[cell->node[corner]].slip[axis];
}

struct element make_element(const struct model *model, const struct cell *cell)
{
    double edge[3][3], normal[3][3];
    for (int i = 0; i < 3; i++)
        find_edge(model, cell->node[0], cell->node[i + 1], edge[i]);
    for (int i = 0; i < 3; i++)
        cross(edge[(i + 1) % 3], edge[(i + 2) % 3], normal[i]);
    double determinant = dot(edge[0], normal[0]);
    if (determinant == 0 || !isfinite(determinant))
        model_fail(model, cell->line, "the element is flat, or its volume is out of range");

    struct element element = {.volume = fabs(determinant) / 6};
    for (int i = 0; i < 3; i++) {
        for (int axis = 0; axis < 3; axis++) {
            element.gradient[i + 1][axis] = normal[i][axis] / determinant;
            element.gradient[0][axis] -= element.gradient[i + 1][axis];
        }
    }
    for (int corner = 0; corner < 4; corner++)
        fault_offset(model, cell, 4, corner, element.offset[corner]);

    const struct material *material = &model->materials[cell->material];
    element.density = material->density;
    element.mu = material->density * material->s_speed * material->s_speed;
    element.lambda = material->density * material->p_speed * material->p_speed - 2 * element.mu;
    return element;
}

void element_stiffness(const struct element *element, int a, int b, double block[3][3])
{
    const double *ga = element->gradient[a], *gb = element->gradient[b];
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++)
            block[i][j] =
                element->volume * (element->lambda * ga[i] * gb[j] + element->mu * ga[j] * gb[i]);
        block[i][i] += element->volume * element->mu * dot(ga, gb);
    }
}

/* Lysmer and Kuhlemeyer's dashpots, by their diagonal, which is all for a face along the axes. */
void face_damping(const struct model *model, const struct cell *face, double damping[3])
{
    double first[3], second[3], normal[3];
    find_edge(model, face->node[0], face->node[1], first);
    find_edge(model, face->node[0], face->node[2], second);
    cross(first, second, normal);
    double normal_squared = dot(normal, normal);
    if (normal_squared == 0)
        model_fail(model, face->line, "the face has no area");

    const struct material *material = &model->materials[face->material];
    double area = sqrt(normal_squared) / 2;
    for (int axis = 0; axis < 3; axis++) {
        double across = normal[axis] * normal[axis] / normal_squared;
        double speed = across * material->p_speed + (1 - across) * material->s_speed;
        damping[axis] = material->density * speed * area / 3;
    }
}
