/* The leading-order equation (eq. (1.3) of the paper, in the gain-minus-loss form of
 * qcd/splitting.h) on the grid of an index table. A column of unknowns holds GFF_MODES numbers for
 * each slot; the two outer slots only collect what leaves the grid. */
#ifndef GFF_EVOLVE_EQUATION_H
#define GFF_EVOLVE_EQUATION_H

#include "evolve/flavours.h"
#include "evolve/ode.h"
#include "evolve/table/table.h"

typedef struct {
    double from, to;            /* in tau, either way */
    double tolerance;           /* for the error that one step adds to a mode */
    double step;                /* the size to try first, or 0; left as the size to try next */
    gff_derivative *correction; /* may be NULL; turns the leading slope into that of its order */
    void *context;
    size_t slopes; /* is raised by the number that were taken */
} gff_advance;

/* Advances all columns, which lie one after another. */
bool gff_equation_advance(const gff_table *table, const gff_flavours *flavours,
                          gff_advance *advance, double *columns, gff_task *task);

/* For each cell, the rate at which a gluon and a quark lose detail too fine for the grid. */
void gff_equation_damping(const gff_table *table, size_t partons, const double *gluon_column,
                          double *gluon_rates, double *quark_rates);

#endif
