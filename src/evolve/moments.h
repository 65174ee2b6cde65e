/* The closed equations for the moments of an affine recursion (eq:moment-space-general). */
#ifndef GFF_EVOLVE_MOMENTS_H
#define GFF_EVOLVE_MOMENTS_H

#include "evolve/moments_kernels.h"

/* Evolves `moments` by the time `tau`, of either sign. They are those of order 1 to
 * kernels->order, for each of the 2 nf + 1 partons in turn. */
bool gff_evolve_moments(const gff_moment_kernels *kernels, int nf, double tau, double *moments,
                        gff_task *task);

#endif
