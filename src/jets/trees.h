/* The clustering trees of a batch of jets, built once and folded with any number of recursions. */
#ifndef GFF_JETS_TREES_H
#define GFF_JETS_TREES_H

#include "expr/forest.h"
#include "jets/batch.h"

typedef struct {
    gff_metric metric;
    double p;
    double inner_radius; /* branches closer than this merge by the inner recursion; may be 0 */
} gff_tree_kind;

/* The trees of a run of jets: one piece of work, small enough to stay in the cache.
 * Its values are the leaves, and from `particle_count` on the results of the merges. */
typedef struct {
    size_t first_jet, jet_count, particle_count, leaf_count;
    gff_forest forest;
    int32_t *leaves; /* PDG ids; once the species are listed, indices into that list */
    uint32_t *roots; /* by jet, the index of its value */
} gff_grove;

/* All zeroes to start with. */
typedef struct {
    gff_grove *groves;
    size_t grove_count, jet_count;
    int32_t *species;
    size_t species_count;
} gff_trees;

/* Every jet must have a particle. Those with no energy (no pt, for pp) are left out, unless the
 * jet has no others: it then counts as its first particle. Free the trees after a failure too. */
bool gff_trees_build(gff_trees *trees, gff_tree_kind kind, const gff_particle *particles,
                     const gff_jet *jets, size_t jet_count, gff_task *task);

/* Fills `species` with the PDG ids that occur, if that has not been done. */
bool gff_trees_list_species(gff_trees *trees, gff_error *error);

typedef struct {
    const gff_recursion *xhat, *inner; /* `inner` may be NULL */
    const double *weights;             /* by species; NULL if all weigh `constant_weight` */
    double constant_weight;
} gff_measurement;

/* Gives one value for each jet. */
bool gff_trees_measure(const gff_trees *trees, const gff_measurement *measurement, double *values,
                       gff_task *task);

void gff_trees_free(gff_trees *trees);

#endif
