/* Giving a distribution the mean and variance that it should have, with the least change in
 * relative entropy: each probability is multiplied by exp(a x + b x^2). */
#ifndef GFF_EVOLVE_DOWNWARD_TILT_H
#define GFF_EVOLVE_DOWNWARD_TILT_H

#include "evolve/binned.h"

/* Changes the weights of the slices, which are not negative, and makes their total 1. Where both
 * moments cannot be had, it matches the mean alone, or neither. */
void gff_tilt(gff_slice *slices, size_t count, double mean, double variance);

#endif
