/* The evolution equation as a branching process: random trees of splittings. */
#ifndef GFF_EVOLVE_SHOWER_TREE_H
#define GFF_EVOLVE_SHOWER_TREE_H

#include "expr/forest.h"

#include <gsl/gsl_rng.h>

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
} gff_shower_trees;

/* Appends one tree; its root is the first of its branches. */
bool gff_shower_trees_grow(gff_shower_trees *trees, const gff_branching *rules, int parton,
                           gsl_rng *random, gff_error *error);

void gff_shower_trees_free(gff_shower_trees *trees);

#endif
