/* Elastic waves from a slipping fault, by finite elements and central differences in time. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "../input/checksum.h"
#include "element.h"
#include "equations.h"
#include "model.h"
#include "source.h"

/* The nodes' displacements at three successive times. */
struct motion {
    double (*before)[3];
    double (*now)[3];
    double (*next)[3];
};

/* Moves from time t to t + dt. */
static void advance(const struct equations *equations, struct motion *motion, double t, double dt)
{
    double(*before)[3] = motion->before, (*now)[3] = motion->now, (*next)[3] = motion->next;
    matrix_multiply(&equations->stiffness, now, next);

#ifdef _OPENMP
#pragma omp parallel for
#endif
    for (int node = 0; node < equations->stiffness.rows; node++) {
        for (int i = 0; i < 3; i++) {
            double force = -next[node][i] - equations->slip_mass[node][i] * phi2(t) -
                           equations->slip_damping[node][i] * phi1(t) -
                           equations->slip_stiffness[node][i] * phi0(t);
            double mass = equations->mass[node];
            double drag = equations->damping[node][i] * dt / 2;
            next[node][i] =
                (dt * dt * force + 2 * mass * now[node][i] - (mass - drag) * before[node][i]) /
                (mass + drag);
        }
    }
    *motion = (struct motion){.before = now, .now = next, .next = before};
}

/*
 * Kinetic and strain energy over the step that ended at time t. Taking the strain at one end
 * against the stress at the other gives the form that central differences conserve exactly.
 */
static double total_energy_j(const struct model *model, const struct motion *motion, double t)
{
    double dt = model->step_s, slip_before = phi0(t - dt), slip_now = phi0(t);
    double energy = 0;
    for (int e = 0; e < model->element_count; e++) {
        const struct cell *cell = &model->elements[e];
        struct element element = make_element(model, cell);
        double before[3][3] = {{0}}, now[3][3] = {{0}}; /* gradients of the displacement */
        double twice_density = 0;                       /* of energy */
        for (int a = 0; a < 4; a++) {
            for (int i = 0; i < 3; i++) {
                double from = motion->before[cell->node[a]][i] + slip_before * element.offset[a][i];
                double to = motion->now[cell->node[a]][i] + slip_now * element.offset[a][i];
                twice_density += element.density / 4 * (to - from) * (to - from) / (dt * dt);
                for (int j = 0; j < 3; j++) {
                    before[i][j] += from * element.gradient[a][j];
                    now[i][j] += to * element.gradient[a][j];
                }
            }
        }
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++)
                twice_density += element.lambda * before[i][i] * now[j][j] +
                                 element.mu * before[i][j] * (now[i][j] + now[j][i]);
        energy += element.volume * twice_density / 2;
    }
    return energy;
}

static void print_report(const struct model *model, const struct motion *motion, double t)
{
    double energy_j = total_energy_j(model, motion, t);
    if (!isfinite(energy_j))
        model_fail(model, 0, "the motion is out of range at %g s; check the model's units", t);
    printf("energy %.17g %.17g\n", t, energy_j);
    for (int r = 0; r < model->receiver_count; r++) {
        const double *u = motion->now[model->receivers[r]];
        printf("receiver %.17g %d %.17g %.17g %.17g\n", t, model->receivers[r] + 1, u[0], u[1],
               u[2]);
    }
}

static void simulate(const struct model *model, const struct equations *equations)
{
    size_t nodes = (size_t)model->node_count;
    struct motion motion = {
        .before = model_array(model, nodes, sizeof(double[3])),
        .now = model_array(model, nodes, sizeof(double[3])),
        .next = model_array(model, nodes, sizeof(double[3])),
    };
    rise_time_s = model->rise_s;
    for (long step = 1; step <= model->steps; step++) {
        advance(equations, &motion, (double)(step - 1) * model->step_s, model->step_s);
        if (step % model->report_steps == 0 || step == model->steps)
            print_report(model, &motion, (double)step * model->step_s);
    }

    uint64_t checksum = CHECKSUM_START;
    for (size_t node = 0; node < nodes; node++)
        for (int i = 0; i < 3; i++)
            checksum = checksum_add(checksum, motion.now[node][i]);
    printf("checksum %016" PRIx64 "\n", checksum);
    free(motion.before);
    free(motion.now);
    free(motion.next);
}

int main(int argc, char **argv)
{
    if (argc != 2 || argv[1][0] == '-') {
        fprintf(stderr, "usage: equake MODEL\n");
        return 2;
    }
    struct model model;
    read_model(argv[1], &model);
    struct equations equations = assemble_equations(&model);
    printf("nodes %d\nelements %d\n", model.node_count, model.element_count);
    simulate(&model, &equations);
    free_equations(&equations);
    free_model(&model);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        perror("equake: cannot write the results");
        return 1;
    }
    return 0;
}
