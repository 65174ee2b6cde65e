/* Evolution of an observable that has only atoms. On its values the equation needs no grid in x,
 * and at leading order none in z: only the steps in time are approximate. */
#ifndef GFF_EVOLVE_ATOMS_SOLVER_H
#define GFF_EVOLVE_ATOMS_SOLVER_H

#include "evolve/atoms/space.h"
#include "evolve/binned.h"
#include "evolve/nlo/operator.h"

/* Starts as zeroes but for the leg and the space, and can then be freed. */
typedef struct {
    gff_leg leg;
    gff_atom_space space;
    gff_z_rule rule; /* this and the weights serve the next order alone */
    gff_nlo_weights weights;
    double *solutions; /* by segment, then column, then value of the space */
    double stranded;   /* the most that a column has on values that were not admitted */
} gff_atom_solver;

/* Sets the step in depth at which the next order samples z. `x` is a usual value. */
bool gff_atom_solver_sample(gff_atom_solver *solver, double x, double step, gff_task *task);

/* Solves for one start, with atoms for each column. It gives up, but does not fail, if the space
 * turns out to be a continuum. */
bool gff_atom_solver_apply(gff_atom_solver *solver, const gff_flavours *flavours,
                           const gff_atoms *start, gff_task *task);

void gff_atom_solver_free(gff_atom_solver *solver);

#endif
