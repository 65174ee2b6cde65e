/* The next order for the moments of an affine recursion. */
#ifndef GFF_EVOLVE_MOMENTS_NLO_H
#define GFF_EVOLVE_MOMENTS_NLO_H

#include "evolve/moments/kernels.h"
#include "evolve/nlo/operator.h"

/* All zeroes can be freed. It must not move. */
typedef struct {
    gff_z_rule rule;
    gff_nlo_weights weights;
    gff_affine_map *maps; /* by node */
    int order;
    double per_unit; /* the moments are those of x times this */
} gff_moments_nlo;

bool gff_moments_nlo_make(gff_moments_nlo *nlo, const gff_moment_kernels *kernels,
                          const gff_recursion *xhat, double tree, gff_task *task);

/* A column is the moments of order 0 to `order`. */
gff_nlo_space gff_moments_space(const gff_moments_nlo *nlo);

void gff_moments_nlo_free(gff_moments_nlo *nlo);

#endif
