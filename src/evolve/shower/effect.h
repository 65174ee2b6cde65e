/* How much the values of a trial shower change when its softest emissions are left out. */
#ifndef GFF_EVOLVE_SHOWER_EFFECT_H
#define GFF_EVOLVE_SHOWER_EFFECT_H

#include <stddef.h>

/* In statistical errors of one jet: the change of the mean and the width, or of the probability
 * below some x, whichever is more. Sorts both arrays. */
double gff_shower_effect(double *fine, double *coarse, size_t count);

#endif
