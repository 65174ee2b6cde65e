/* Replicas: a binned distribution as another sample of as many jets might have given it. */
#ifndef GFF_EVOLVE_BINNED_REDRAW_H
#define GFF_EVOLVE_BINNED_REDRAW_H

#include "evolve/binned.h"

#include <gsl/gsl_rng.h>

/* `squares` is the distribution of the squared weights. `replica` starts empty and keeps slots, and
 * `scratch` has room for a slice for each slot and each atom of `binned`. */
void gff_binned_redraw(gsl_rng *generator, const gff_binned *binned, const gff_binned *squares,
                       gff_slice *scratch, gff_collector *replica);

/* The jets that lie in one slot, and whose charge conjugates lie in one slot; see jets/tally.h. */
typedef struct {
    double slots[2]; /* from 1 */
    double w, ww, wwd[2], wwdd[2], wwde;
} gff_pooled_jets;

/* A quark and its antiquark, counted from the same jets. For a parton that is its own antiparticle,
 * the two replicas are one. `scratch` holds 4 zeroes for each slot. */
void gff_binned_redraw_pooled(gsl_rng *generator, const gff_binned binned[2],
                              const gff_pooled_jets *pairs, size_t count, double *scratch,
                              gff_collector *replicas[2]);

#endif
