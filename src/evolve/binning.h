/* From the solver's grid back to a histogram. */
#ifndef GFF_EVOLVE_BINNING_H
#define GFF_EVOLVE_BINNING_H

#include "evolve/piece.h"

#include <stdbool.h>

/* One parton's solution: a cubic on each cell, plus some of the starting profile. That is how
 * detail too fine for the grid is kept while it lasts. */
typedef struct {
    gff_pieces cells, profile;
    const double *survival; /* by cell, the share of the profile */
    double below, above;    /* the probability that left the grid */
} gff_solution;

/* Fills the `bins` + 2 slots, whose outer ends it sets too. Only modes 0 and 1 are of use. */
void gff_solution_bin(const gff_solution *solution, const double *edges, size_t bins,
                      gff_piece *slots);

/* Evens out negative probabilities, and means that lie outside their slot, with the least change to
 * the cumulative distribution. That keeps the total, and the mean unless the fault is in the
 * farthest tail. False without memory. */
bool gff_remove_negatives(gff_piece *slots, size_t count);

#endif
