/* Which values repeated splitting can reach. A grid stays within them, since xhat need not be
 * defined elsewhere. */
#ifndef GFF_EVOLVE_REACH_H
#define GFF_EVOLVE_REACH_H

#include "expr/recursion.h"

typedef struct {
    double low, high;
} gff_range;

/* Widens `range` to what one splitting makes of the values in it. */
bool gff_reach_once(const gff_recursion *xhat, gff_range *range, gff_error *error);

/* The same for any number of splittings, but never past `limits`. */
bool gff_reach_within(const gff_recursion *xhat, gff_range *range, gff_range limits,
                      gff_error *error);

#endif
