/* Giving a distribution the mean and variance that it should have, with the least change in
 * relative entropy: each probability is multiplied by exp(a x + b x^2). */
#ifndef GFF_EVOLVE_TILT_H
#define GFF_EVOLVE_TILT_H

#include "evolve/slice.h"
#include "jets/edges.h"

/* Changes the weights of the slices, which are not negative, and makes their total 1. Where both
 * moments cannot be had, it matches the mean alone, or neither. Returns how many it matched. */
int gff_tilt(gff_slice *slices, size_t count, double mean, double variance);

/* A wide slot can hold a whole peak, which no line or cubic follows. Its continuum, `whole`, is
 * then better taken as a flat density that is tilted to its mean and spread. This says whether a
 * shape with `own_spread` is too far off, and if so sets the ends of that density. */
bool gff_needs_tilt(gff_slice *whole, double own_spread, gff_edges edges, double total_variance);

/* End i of `count` parts of that density. They crowd towards an end that the mean is very near. */
double gff_end_of_part(const gff_slice *whole, size_t i, size_t count);

#endif
