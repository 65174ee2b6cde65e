/* The splittings inside a jet, at fixed order and in the set's own bins. They are the end point of
 * the cross section, and the operator C that leads from one scheme to the other. */
#ifndef GFF_EVOLVE_IN_JET_H
#define GFF_EVOLVE_IN_JET_H

#include "evolve/binned.h"
#include "expr/recursion.h"
#include "qcd/splitting.h"

/* `factor` times the integral of gff_in_jet_rate times [soft, hard]_s - parent. */
typedef struct {
    const gff_recursion *xhat;
    gff_channel channel;
    double factor, scale_log;
    const gff_binned *soft, *hard, *parent;
    size_t soft_points; /* about how many stand for the softer branch */
} gff_in_jet;

/* By slot, the sums of probability, and of that times d and d^2, with d measured from the slot's
 * origin. `squares` may be NULL. */
typedef struct {
    gff_edges edges;
    double *weights, *moments, *squares;
} gff_slot_sums;

bool gff_add_in_jet_term(const gff_in_jet *term, gff_slot_sums sums, gff_task *task);

void gff_add_distribution(const gff_binned *binned, double factor, gff_slot_sums sums);

#endif
