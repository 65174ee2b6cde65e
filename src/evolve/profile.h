/* The density behind a histogram: smooth where the bins are, sharp where they jump, and with each
 * bin's probability (and mean, where that is known) kept exactly. */
#ifndef GFF_EVOLVE_PROFILE_H
#define GFF_EVOLVE_PROFILE_H

#include "evolve/piece.h"

/* Slots are the underflow, the bins and the overflow. */
typedef struct {
    size_t bins;
    const double *edges;         /* bins + 1 */
    const double *probabilities; /* bins + 2 */
    const double *means;         /* bins + 2, or NULL */
} gff_histogram;

/* Fills one piece for each slot. */
void gff_profile_fill(gff_piece *pieces, const gff_histogram *histogram);

typedef struct {
    double probability;
    double distance; /* between the profile and the best cubic */
    double jump;     /* the place of a jump that explains much of that, or NaN */
} gff_misfit;

/* How badly one cubic on [low, high] would stand for the profile. */
gff_misfit gff_profile_misfit(gff_pieces profile, double low, double high);

#endif
