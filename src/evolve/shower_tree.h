/* The evolution equation as a branching process: random trees of splittings. */
#ifndef GFF_EVOLVE_SHOWER_TREE_H
#define GFF_EVOLVE_SHOWER_TREE_H

#include "expr/forest.h"

#include <gsl/gsl_rng.h>

enum { GFF_MAX_SPLITTINGS = 2000000 }; /* of one jet */

/* Emissions with less than `cutoff` of the whole jet's energy are left out. Merges with less than
 * `mark` are flagged `inner`, so that the tree can also be folded as if that were the cutoff. */
typedef struct {
    int nf;
    double tau, cutoff, mark;
} gff_branching;

typedef struct {
    double energy, time_left;
    int parton;
    bool leaf;
} gff_branch;

/* Merges index the branches, and list parents before their children. Starts zeroed. */
typedef struct {
    gff_branch *branches;
    gff_merge *merges;
    size_t branch_count, merge_count, capacity;
} gff_cascades;

/* Appends one tree; its root is the first of its branches. */
bool gff_cascades_grow(gff_cascades *trees, const gff_branching *rules, int parton, gsl_rng *random,
                       gff_error *error);

void gff_cascades_free(gff_cascades *trees);

#endif
