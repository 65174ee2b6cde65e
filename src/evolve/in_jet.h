/* The term of the NLO cross section in which a quark and its gluon make one jet: the integral of
 * gff_in_jet_splitting times F_q*F_g - F_q, in bins of x. */
#ifndef GFF_EVOLVE_IN_JET_H
#define GFF_EVOLVE_IN_JET_H

#include "expr/recursion.h"

/* A distribution as `count` points, and for the harder branch also as the stretches around them,
 * over each of which the density is a straight line. */
typedef struct {
    size_t count;
    const double *weights, *means;
    const double *lows, *highs;
} gff_pieces;

typedef struct {
    gff_pieces soft, hard; /* both of the same distribution */
} gff_branch_pieces;

typedef struct {
    const gff_recursion *xhat;
    double scale_log;
    gff_branch_pieces quark, gluon;
    const double *edges;
    size_t edge_count;
} gff_in_jet;

/* Adds the term to `slots` (underflow, bins, overflow), and its first moment to `moment`. */
bool gff_add_in_jet_term(const gff_in_jet *term, double *slots, double *moment, gff_task *task);

#endif
