/* The evolution equation on the grid of an index table. A column of unknowns holds GFF_MODES
 * numbers for each slot; the two outer slots only collect what leaves the grid. */
#ifndef GFF_EVOLVE_EQUATION_H
#define GFF_EVOLVE_EQUATION_H

#include "evolve/flavours.h"
#include "evolve/table.h"

typedef struct {
    double tau;       /* how far to go; negative to go down in scale */
    double tolerance; /* for the error that one step adds to a mode */
    double step;      /* the size to try first, or 0; left as the size to try next */
} gff_leg;

/* Advances all columns, which lie one after another. */
bool gff_equation_advance(const gff_table *table, const gff_flavours *flavours, gff_leg *leg,
                          double *columns, gff_task *task);

/* For each cell, the rate at which a gluon and a quark lose detail too fine for the grid. */
void gff_equation_damping(const gff_table *table, size_t partons, const double *gluon_column,
                          double *gluon_rates, double *quark_rates);

#endif
