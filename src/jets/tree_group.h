/* From the particles of a group of jets to its forest. */
#ifndef GFF_JETS_TREE_GROUP_H
#define GFF_JETS_TREE_GROUP_H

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
    uint32_t *leaves;  /* by leaf, the index of its particle in the batch */
    uint32_t *species; /* by leaf, an index into the list of species, once there is one */
    uint32_t *roots;   /* by jet, the index of its value */
} gff_tree_group;

/* Fills a group that knows which jets of the batch it has. It must be freed after a failure too. */
bool gff_grow_group(gff_tree_group *group, gff_tree_kind kind, const gff_particle *particles,
                    const gff_jet *jets, gff_task *task);

#endif
