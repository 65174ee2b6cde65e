/* Making the weights of a shower's leaves fit to be drawn from. */
#ifndef GFF_EVOLVE_SHOWER_LEAVES_H
#define GFF_EVOLVE_SHOWER_LEAVES_H

#include <stdbool.h>
#include <stddef.h>

/* Takes each negative weight from its nearest positive neighbours. `values` has `count` numbers for
 * each observable in turn, and the weights have a positive total. False without memory. */
bool gff_cancel_negative_weights(size_t count, double *weights, size_t observables,
                                 const double *values);

#endif
