/* The clustering trees of a batch of jets, built once and folded with any number of recursions. */
#ifndef GFF_JETS_TREES_H
#define GFF_JETS_TREES_H

#include "jets/tree_group.h"

/* All that a weight may know of a particle but its momentum: those fields of gff_particle. */
typedef struct {
    int32_t pdgid;
    int16_t three_charge;
    uint16_t charge_source;
} gff_species;

/* All zeroes to start with. */
typedef struct {
    gff_tree_group *groups;
    size_t group_count, jet_count, particles_used; /* the last is one past the highest leaf */
    gff_species *species;
    size_t species_count;
} gff_trees;

/* Every jet must have a particle. Those with no energy (no pt, for pp) are left out, unless the
 * jet has no others: it then counts as its first particle. Free the trees after a failure too. */
bool gff_trees_build(gff_trees *trees, gff_tree_kind kind, const gff_particle *particles,
                     const gff_jet *jets, size_t jet_count, gff_task *task);

/* Fills `species` with those that occur, if that has not been done. */
bool gff_trees_list_species(gff_trees *trees, const gff_particle *particles, gff_task *task);

/* Increasing values of pt or energy. A particle is in range k if it reaches k of them. */
typedef struct {
    const double *values;
    size_t count;
} gff_thresholds;

typedef struct {
    const gff_recursion *xhat, *inner; /* `inner` may be NULL */
    const double *weights; /* [species][range of pt][range of energy]; or NULL, for the next */
    double constant_weight;
    gff_thresholds pt, energy;
    const gff_particle *particles; /* those that the trees were built of */
} gff_measurement;

/* Makes all the measurements in one pass over the trees. `values` is by measurement, then by jet.
 */
bool gff_trees_measure(const gff_trees *trees, const gff_measurement *measurements, size_t count,
                       double *values, gff_task *task);

void gff_trees_free(gff_trees *trees);

#endif
