/* From the solver's grid back to a histogram. */
#ifndef GFF_EVOLVE_BINNING_H
#define GFF_EVOLVE_BINNING_H

#include "evolve/binned.h"
#include "evolve/reach.h"
#include "evolve/table/cubic.h"

#include <stdbool.h>

/* One parton's solution: a cubic on each cell, plus some of the starting density. That is how
 * detail too fine for the grid is kept while it lasts. */
typedef struct {
    gff_cubics cells, density;
    const double *survival; /* by cell, the share of the density */
    double below, above;    /* the probability that left the grid */
} gff_solution;

/* A sum of them. */
typedef struct {
    const gff_solution *terms;
    size_t count;
    gff_range range; /* of all their cells */
    gff_atoms atoms; /* which the cells leave out */
} gff_solutions;

/* Fills in the probabilities of `binned`, and its means, spreads and atoms unless those are NULL.
 * Unless `is_signed`, negative dips are evened out first. False without memory. */
bool gff_solutions_bin(const gff_solutions *sum, bool is_signed, gff_binned *binned);

#endif
