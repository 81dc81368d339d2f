/*
 * The equations of motion for the nodes' displacements u, with diagonal M and C:
 *
 *     M u'' + C u' + K u = -(M s phi2(t) + C s phi1(t) + K s phi0(t)),
 *
 * where each product with s, the fault's offsets, is summed cell by cell.
 */
#ifndef APPS_EQUAKE_EQUATIONS_H
#define APPS_EQUAKE_EQUATIONS_H

#include "matrix.h"
#include "model.h"

struct equations {
    double *mass;
    double (*damping)[3];
    struct matrix stiffness;
    double (*slip_mass)[3];
    double (*slip_damping)[3];
    double (*slip_stiffness)[3];
};

/* Exits with a message if a node has no mass, or the time step may be unstable. */
struct equations assemble_equations(const struct model *model);
void free_equations(struct equations *equations);

#endif
