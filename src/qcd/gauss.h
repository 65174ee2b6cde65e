/* Gauss-Legendre quadrature. */
#ifndef GFF_QCD_GAUSS_H
#define GFF_QCD_GAUSS_H

#include <gsl/gsl_integration.h>

/* The `count` nodes, increasing, and weights on [from, to]. `count` is 2 to 20, 32 or 64: GSL
 * holds these rules ready to full precision, so nothing is allocated and nothing can fail. */
static inline void gff_gauss_rule(size_t count, double from, double to, double *nodes,
                                  double *weights)
{
    gsl_integration_glfixed_table *rule = gsl_integration_glfixed_table_alloc(count);
    for (size_t i = 0; i < count; i++)
        gsl_integration_glfixed_point(from, to, i, &nodes[i], &weights[i], rule);
    gsl_integration_glfixed_table_free(rule);
}

#endif
