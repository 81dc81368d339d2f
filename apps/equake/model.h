/* The ground, the fault and the time steps, as the input file gives them. SI units throughout. */
#ifndef APPS_EQUAKE_MODEL_H
#define APPS_EQUAKE_MODEL_H

#include <stddef.h>

struct material {
    double density;
    double p_speed;
    double s_speed;
};

struct node {
    double position[3];
    double slip[3]; /* final motion of the fault's front side against its back; else zero */
    int line;       /* in the file */
};

/* A tetrahedron, or with three nodes a face of the boundary. Indices count from 0. */
struct cell {
    int node[4];
    int material;
    int line;
};

struct model {
    const char *path;
    double step_s;
    double rise_s;
    double damping_per_s;
    double fault_normal[3]; /* points to the front side */
    long steps;
    long report_steps;

    int material_count, node_count, element_count, face_count, receiver_count;
    struct material *materials;
    struct node *nodes;
    struct cell *elements;
    struct cell *faces; /* those that absorb waves; the rest of the boundary is free */
    int *receivers;
};

/* Exits with a message if the file is not a model. */
void read_model(const char *path, struct model *model);
void free_model(struct model *model);

/* Reports a fault of the model at a line of its file (0 for none), and exits. */
_Noreturn void model_fail(const struct model *model, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A zeroed array, or an exit that says that the model is too large. */
void *model_array(const struct model *model, size_t count, size_t size);

#endif
