/* The geometry and elasticity of one linear tetrahedron, and of one face of the boundary. */
#ifndef APPS_EQUAKE_ELEMENT_H
#define APPS_EQUAKE_ELEMENT_H

#include "model.h"

struct element {
    double volume;
    double gradient[4][3]; /* of each corner's shape function */
    double offset[4][3];   /* see fault_offset */
    double density, lambda, mu;
};

/* Exits with a message if the tetrahedron is flat. */
struct element make_element(const struct model *model, const struct cell *cell);

/* The elastic force on corner a, by axis, for a unit displacement of corner b, by axis. */
void element_stiffness(const struct element *element, int a, int b, double block[3][3]);

/* The dashpot, by axis, at each corner of a face that absorbs waves. */
void face_damping(const struct model *model, const struct cell *face, double damping[3]);

/*
 * The fault is made of split nodes (Melosh and Raefsky, 1981): a cell sees such a node displaced
 * by half of its slip, forwards from the fault's front side and backwards from the other.
 * Gives that offset, once the slip is complete, for one of the cell's corners.
 */
void fault_offset(const struct model *model, const struct cell *cell, int corners, int corner,
                  double offset[3]);

#endif
