/* The closed equations for the moments of an affine recursion (eq. (E.3) of the paper). */
#ifndef GFF_EVOLVE_MOMENTS_EQUATION_H
#define GFF_EVOLVE_MOMENTS_EQUATION_H

#include "evolve/moments/nlo.h"

/* Evolves `moments` over a leg of one segment, in either direction. They are those of order 1 to
 * kernels->order, for each of the 2 nf + 1 partons in turn. `nlo` is NULL at leading order. */
bool gff_evolve_moments(const gff_moment_kernels *kernels, gff_moments_nlo *nlo, const gff_leg *leg,
                        double *moments, gff_task *task);

#endif
