/* The binned distribution: by slot, a probability, and the mean and variance of x within it.
 *
 * Everything is done in two steps. `gff_binned_cut` takes a distribution apart into slices, and a
 * `gff_collector` puts slices together again, in any bins. Probabilities may have either sign. */
#ifndef GFF_EVOLVE_BINNED_H
#define GFF_EVOLVE_BINNED_H

#include "evolve/slice.h"
#include "jets/edges.h"

/* Values that carry probability by themselves. */
typedef struct {
    size_t count;
    double *values, *probabilities; /* the values increase */
} gff_atoms;

/* The arrays are by slot, and include the atoms. What the atoms leave is the continuum. */
typedef struct {
    gff_edges edges;
    double *probabilities;
    double *means;   /* NULL: the middle of a bin, and the edge for the two outer slots */
    double *spreads; /* the variance within the slot; NULL if it is not known */
    gff_atoms atoms;
} gff_binned;

typedef void gff_slice_visitor(void *context, const gff_slice *slice);

/* The x at which the probability of a slot counts. */
double gff_binned_position(const gff_binned *binned, size_t slot);

/* Visits, slot by slot, the atoms and then the continuum in `cuts` slices. Empty ones are left out.
 * The slices of a slot have its probability, its mean and, where that is known, its variance. */
void gff_binned_cut(const gff_binned *binned, size_t cuts, gff_slice_visitor *visit, void *context);

/* The sum of probability times (x - centre)^order, for an order up to GFF_HIGHEST_MOMENT. */
double gff_binned_moment(const gff_binned *binned, int order, double centre);

/* The second moment about the mean, whatever the total. */
double gff_binned_variance(const gff_binned *binned);

/* The root of the sum of probability times (x^order - moment)^2. */
double gff_binned_scatter(const gff_binned *binned, int order, double moment);

enum { GFF_HIGHEST_MOMENT = 100 }; /* the most that a user may ask for */

/* Until `gff_collector_finish`, the three arrays of `sums` hold the sums of w, w d and w d^2, with
 * d measured from the slot's origin. They start as zeroes. The atoms need room for all that come.
 */
typedef struct {
    gff_binned sums;
    bool keeps_slots; /* a slice goes to the slot that it names, wherever it lies */
} gff_collector;

/* A gff_slice_visitor. Atoms must come in increasing order. */
void gff_collect(void *collector, const gff_slice *slice);

/* Turns the sums into means and spreads, and keeps the first two moments of the whole. */
void gff_collector_finish(gff_collector *collector);

#endif
