/* The index table: where splittings send the probability of each cell of a grid, integrated over
 * z once. It depends on xhat and the grid alone, so it serves every scale, coupling and parton.
 *
 * The harder branch is a cubic on each cell. The result varies slowly with the softer branch's x,
 * so that is sampled at the Gauss nodes of a few wider cells, and at each atom: the *slabs*. */
#ifndef GFF_EVOLVE_TABLE_H
#define GFF_EVOLVE_TABLE_H

#include "evolve/table/entry.h"
#include "evolve/z_rule.h"
#include "expr/recursion.h"
#include "qcd/splitting.h"

/* How a cell's modes make up the probabilities of the four slabs of its wider cell. */
typedef struct {
    size_t first_slab;
    double shares[GFF_MODES][GFF_MODES]; /* by slab, then mode */
} gff_slab_shares;

/* All zeroes can be freed. */
typedef struct {
    size_t cells, slab_count, entry_count;
    gff_slab *slabs;
    bool has_base;                /* the other slabs hold only how they differ from the first */
    gff_slab_shares *slab_shares; /* by cell */
    gff_band *reaches;            /* by cell, its bands in all the slabs together */
    double rates[GFF_CHANNELS];   /* in all, by the same rule in z as the entries */
} gff_table;

/* On failure the table must still be freed. */
bool gff_table_build(gff_table *table, const gff_recursion *xhat, const gff_sampling *grid,
                     gff_task *task);

/* A table of one slab, in which the softer branch has the x of `softs` at each node of the rule,
 * whatever its distribution. The equation is then linear. */
bool gff_frozen_table_build(gff_table *table, const gff_recursion *xhat, const gff_sampling *grid,
                            const gff_z_rule *rule, const double *softs, gff_task *task);

/* The weight of each slab, for a column as the softer branch. `weights` has room for GFF_MODES more
 * than there are slabs. */
void gff_share_among_slabs(const gff_table *table, const double *column, double *weights);

void gff_table_free(gff_table *table);

/* Zeroed memory that is aligned for blocks, or NULL. */
void *gff_allocate_blocks(size_t count);

#endif
