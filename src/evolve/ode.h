/* Adaptive Runge-Kutta (Cash-Karp) steps, from GSL. */
#ifndef GFF_EVOLVE_ODE_H
#define GFF_EVOLVE_ODE_H

#include "base/task.h"

typedef bool gff_derivative(void *context, double time, const double *y, double *slope,
                            gff_task *task);

/* A bound for probabilities. Going down they can grow without end, and the steps then shrink; at
 * this size the result has long been useless. */
#define GFF_RUNAWAY_PROBABILITY 100.0

/* A step stands if every component's error is below
 * absolute + relative (|y| + |step slope|). */
typedef struct {
    size_t size;
    gff_derivative *derivative;
    void *context;
    double absolute, relative; /* not negative, and absolute > 0 */
    double max_step;           /* 0 for none */
    double bound;              /* a component beyond this has run away; 0 for none */
    double step;               /* the size to try next; 0 lets the driver choose */
} gff_ode;

/* Advances y from one time to another, in either direction. */
bool gff_ode_advance(gff_ode *ode, gff_task *task, double from, double to, double *y);

#endif
