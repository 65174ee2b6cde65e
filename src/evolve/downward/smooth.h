/* Smoothing a noisy histogram by penalised Poisson likelihood: the logarithm of the density pays
 * for its third differences. It stays positive and, on equal bins, keeps its mean and variance. */
#ifndef GFF_EVOLVE_DOWNWARD_SMOOTH_H
#define GFF_EVOLVE_DOWNWARD_SMOOTH_H

#include "evolve/binned.h"

/* With fewer bins than this, noise cannot be told from shape. By taste. */
enum { GFF_FEWEST_TO_SMOOTH = 8 };

/* How many unweighted jets would give these errors, by slot. If they are NULL, how many would make
 * the histogram as rough as it is. `scratch` has room for a number to a slot. */
double gff_effective_jets(const gff_binned *binned, const double *errors, double *scratch);

/* The strength of the penalty that makes the counts of so many jets most likely. */
double gff_likeliest_strength(const gff_binned *binned, double jets);

/* Writes probabilities by slot. The two outer slots stay as they are. */
void gff_smooth(const gff_binned *binned, double jets, double strength, double *smoothed);

#endif
