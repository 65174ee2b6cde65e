/* The quadrature over s, the softer branch's share of the energy. It is even in a depth t, where
 * ln((1 - s) / s) = 2 sinh(t / 2). Even steps suit an integrand that slides one distribution over
 * another, and the sinh reaches the tiny s that a small kappa needs with few more nodes. */
#ifndef GFF_EVOLVE_Z_RULE_H
#define GFF_EVOLVE_Z_RULE_H

#include "expr/recursion.h"
#include "jets/edges.h"
#include "qcd/splitting.h"

enum { GFF_MOST_STRETCHES = 256 }; /* more breaks than this act as one smooth staircase */

static inline double gff_logit_at(double depth)
{
    return 2 * sinh(depth / 2);
}

static inline double gff_depth_at(double logit)
{
    return 2 * asinh(logit / 2);
}

typedef struct {
    double s;
    float rates[GFF_CHANNELS]; /* each channel's rate, times the weight of the node */
} gff_z_node;

/* From s = 1/2 down to where a splitting no longer moves x. It restarts wherever xhat jumps or
 * bends in z, and the nodes of each stretch are the middles of equal steps. */
typedef struct {
    gff_z_node *nodes; /* the caller frees them */
    size_t count, stretches;
    double ends[GFF_MOST_STRETCHES + 1];   /* in depth, from 0 */
    size_t firsts[GFF_MOST_STRETCHES + 1]; /* the first node after each end */
    bool bends_at_half;
} gff_z_rule;

/* `step` is in depth. The cells of `grid` give the values of x to try, and the rule ends where a
 * splitting moves them by less than `negligible` times a cell's width. */
bool gff_z_rule_make(gff_z_rule *rule, const gff_recursion *xhat, gff_edges grid, double step,
                     double negligible, gff_error *error);

#endif
