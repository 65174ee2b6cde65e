/* The paper's own scheme (appendix C): bins at their midpoints, rough and fine z bins, a
 * nearest-bin index table, and its Runge-Kutta error rule. */
#ifndef GFF_EVOLVE_PAPER_H
#define GFF_EVOLVE_PAPER_H

#include "evolve/flavours.h"
#include "expr/recursion.h"
#include "qcd/coupling.h"

enum { GFF_MAX_Z_BINS = 65535, GFF_MAX_PAPER_BINS = 65533 };

/* Neighbouring z bins that send a pair of x bins to the same slot are stored once. */
typedef struct {
    uint16_t slot, end; /* `end` is one past its last z bin */
} gff_z_run;

typedef struct {
    double qg, gg, qq;
} gff_z_integrals;

/* All zeroes can be freed. The underflow and overflow are slots that sit on the outer edges. */
typedef struct {
    size_t slots, z_bins;
    gff_z_integrals *below; /* by edge in z: each splitting function, integrated from 0 */
    gff_z_run **rows;       /* by the slot of x1: the runs for each slot of x2 in turn */
    double *widths;         /* by slot, for the error rule, which is on densities */
} gff_paper_table;

typedef struct {
    const double *edges;
    size_t bins, rough, fine;
} gff_paper_grid;

/* On failure the table must still be freed. */
bool gff_paper_build(gff_paper_table *table, const gff_recursion *xhat, const gff_paper_grid *grid,
                     gff_task *task);

void gff_paper_free(gff_paper_table *table);

typedef struct {
    gff_coupling coupling;
    double from, to;  /* in GeV */
    double tolerance; /* the epsilon of eq. (C.11) */
    double max_step;  /* in ln mu */
} gff_paper_leg;

/* Advances columns of probabilities by slot, which lie one after another. */
bool gff_paper_advance(const gff_paper_table *table, const gff_flavours *flavours,
                       const gff_paper_leg *leg, double *columns, gff_task *task);

#endif
