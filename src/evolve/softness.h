/* The quadrature over s, the softer branch's share of the energy. */
#ifndef GFF_EVOLVE_SOFTNESS_H
#define GFF_EVOLVE_SOFTNESS_H

#include "expr/recursion.h"
#include "qcd/splitting.h"

typedef struct {
    double s;
    float rates[GFF_CHANNELS]; /* each channel's rate, times the weight of the node */
} gff_softness_node;

/* From s = 1/2 down to where a splitting no longer moves x, in nearly even steps. */
typedef struct {
    gff_softness_node *nodes; /* the caller frees them */
    size_t count;
} gff_softness_rule;

/* `step` is the spacing in ln(s / (1 - s)) near s = 1/2. The grid gives the values of x to try. */
bool gff_softness_rule_make(gff_softness_rule *rule, const gff_recursion *xhat, const double *edges,
                            size_t cells, double step, gff_error *error);

#endif
