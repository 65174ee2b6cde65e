/* The splitting rates integrated against the powers of an affine recursion,
 * xhat(s, soft, hard) = a(s) soft + b(s) hard + c(s). */
#ifndef GFF_EVOLVE_MOMENTS_KERNELS_H
#define GFF_EVOLVE_MOMENTS_KERNELS_H

#include "expr/recursion.h"
#include "qcd/splitting.h"

enum { GFF_MAX_MOMENT = 40 };

/* xhat at one s. */
typedef struct {
    double s, a, b, c;
} gff_affine_map;

bool gff_find_affine_map(const gff_recursion *xhat, double s, gff_affine_map *map,
                         gff_error *error);

/* The integrals of rate (a^i b^j c^k - loss) over s, for i + j + k <= order, where the loss is 1
 * if i = k = 0. They are listed by i, then j, then k, with the channel running fastest. */
typedef struct {
    int order;
    double *integrals;
    double largest_c;
} gff_moment_kernels;

/* The length of `integrals`. */
static inline size_t gff_moment_kernel_count(int order)
{
    size_t n = (size_t)order;
    return GFF_CHANNELS * (n + 1) * (n + 2) * (n + 3) / 6;
}

/* Fills `kernels`, which comes with its order and with zeroed integrals. */
bool gff_integrate_moment_kernels(gff_moment_kernels *kernels, const gff_recursion *xhat,
                                  gff_task *task);

#endif
